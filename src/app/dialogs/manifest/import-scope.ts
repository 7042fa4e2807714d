import type { Manifest } from '../../../webhooks/manifest/entry.ts';
import { relayedTitle } from '../../../webhooks/relayed/definition.ts';
import { counted, someOf } from '../../../webhooks/text/format.ts';
import { isRelayRefusal, type Relay } from '../../data/relay.ts';

/** What of a file this page can import. */
export interface ImportScope {
  manifest: Manifest;
  withRelay: boolean;
  leftOut?: { message: string; advice: string };
}

export function importScope(manifest: Manifest, { isOffered, view, error }: Relay): ImportScope {
  const { relayed = [] } = manifest;
  if (relayed.length === 0) return { manifest, withRelay: view !== undefined };
  if (isOffered && !isRelayRefusal(error)) return { manifest, withRelay: true };
  const leftOut = {
    message: `${counted(relayed.length, 'relayed webhook is', 'relayed webhooks are')} left out: ${someOf(relayed.map(relayedTitle))}.`,
    advice: isOffered
      ? 'The relay does not admit this login. Sign in with its own account, or one named in --admins.'
      : 'No relay serves this database on this page. Import the file on the relay’s own page, or with fm-webhooks apply --relay URL.',
  };
  return { manifest: { ...manifest, relayed: undefined }, withRelay: false, leftOut };
}
