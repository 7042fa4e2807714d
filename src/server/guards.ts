import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isLoopback } from '../node/loopback.ts';
import { Refusal } from './refusal.ts';

/** The Host header without port or brackets. The port may differ from ours, as it does through an SSH tunnel. */
function hostOf(request: IncomingMessage): string {
  const match = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(request.headers.host?.toLowerCase() ?? '');
  return match?.[1] ?? match?.[2] ?? '';
}

/** Stops DNS rebinding, where a foreign site points its own name at this machine. An IP address cannot be rebound. */
export function refuseForeignHost(request: IncomingMessage, listenHost: string): Refusal | undefined {
  const host = hostOf(request);
  if (isLoopback(host)) return undefined;
  const names = [listenHost, hostname(), `${hostname()}.local`].map((name) => name.toLowerCase());
  if (!isLoopback(listenHost) && (isIP(host) !== 0 || names.includes(host))) return undefined;
  return new Refusal(
    403,
    'proxy-refused',
    'This server does not answer to that host name. Open the address that it printed when it started.',
  );
}

/** Lets through only `fetch` from our own page, and programs that are not browsers. */
export function refuseForeignCaller({ headers }: IncomingMessage): Refusal | undefined {
  const ours =
    (headers.origin === undefined || headers.origin.replace(/^https?:\/\//, '') === headers.host) &&
    (headers['sec-fetch-site'] ?? 'same-origin') === 'same-origin' &&
    (headers['sec-fetch-dest'] ?? 'empty') === 'empty';
  return ours ? undefined : new Refusal(403, 'proxy-refused', "Only the app's own page may call this address.");
}

/** Also checks the Host header, because a reverse proxy on this machine makes remote requests come from loopback. */
export function isFromThisMachine(request: IncomingMessage): boolean {
  return isLoopback(request.socket.remoteAddress ?? '') && isLoopback(hostOf(request));
}
