// `--relay URL`, by which export, apply and status reach a running relay.
import type { Command, Option } from 'commander';
import { isLoopback } from '../node/loopback.ts';
import { relayFetch } from '../node/https-fetch.ts';
import { parseHttpUrl } from '../watch/alerts/targets.ts';
import { RelayClient } from '../webhooks/relayed/client.ts';
import { credentialsOf } from './connection.ts';
import { parsedOption } from './options.ts';
import { warn } from './terminal.ts';

export const NAME_THE_RELAY = 'Name the relay with --relay URL, or set FM_RELAY.';

/** Takes the address as the browser shows it, with any route after the `#`. */
export function parseRelayUrl(text: string): URL {
  const url = parseHttpUrl(text.trim());
  if (url.username || url.password || url.search)
    throw new Error('Give the address without a login or a query. The relay takes your FileMaker login.');
  return new URL(url.origin + url.pathname.replace(/\/*(?:index\.html)?$/, '/'));
}

export function relayOption(): Option {
  const description = 'the address of the relay, to cover relayed webhooks too';
  return parsedOption('--relay <url>', description, (text) => text && parseRelayUrl(text)).env('FM_RELAY');
}

export function clearLoginWarning({ protocol, hostname, host }: URL): string | undefined {
  if (protocol === 'https:' || isLoopback(hostname.replace(/^\[|\]$/g, ''))) return undefined;
  return `Warning: your FileMaker login and the webhooks’ secrets travel in clear to ${host}. Put HTTPS in front of the relay.`;
}

/** Nothing is sent yet. An empty value counts as none, so that one run can do without FM_RELAY. */
export function relayOf(command: Command): { client: RelayClient; url: string } | undefined {
  const { relay } = command.opts<{ relay?: URL | '' }>();
  if (!relay) return undefined;
  const credentials = credentialsOf(command);
  const warning = clearLoginWarning(relay);
  if (warning) warn([warning]);
  const client = new RelayClient({ base: relay.href, credentials: () => credentials, fetch: relayFetch });
  return { client, url: relay.href };
}
