import http from 'node:http';
import https from 'node:https';
import type { Webhook } from '../data/model.ts';
import { Fault } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';

const TIMEOUT_MS = 30_000;

export interface DeliveryOptions {
  allowRemote: boolean;
  receiverErrors: Quirks['receiverErrors'];
  signal: AbortSignal;
}

const connectionFailed = (): Fault => new Fault(500, 1631, 'Connection failed');

/** `hostname` comes from the URL parser, which has put every spelling of an IP address in its usual form. */
function isAllowed(hostname: string, allowRemote: boolean): boolean {
  if (allowRemote) return !/(^|\.)invalid\.?$/.test(hostname);
  return hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);
}

function faultOf(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  if (code === 'CERT_HAS_EXPIRED') return new Fault(500, 1632, 'The certificate has expired');
  if (code.includes('SELF_SIGNED')) return new Fault(500, 1633, 'The certificate is self-signed');
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) return new Fault(500, 1634, 'A certificate verification error occurred');
  if (/EPROTO|SSL/.test(code)) return new Fault(500, 1628, 'There was an error with SSL');
  return connectionFailed();
}

/** Resolves to the status. Node's own client follows no redirect, so a receiver cannot send the sandbox elsewhere. */
function post(url: URL, headers: Webhook['headers'], body: string, signal: AbortSignal): Promise<number> {
  return new Promise((resolve, reject) => {
    const { request } = url.protocol === 'https:' ? https : http;
    const outgoing = request(url, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', ...headers, 'Content-Length': Buffer.byteLength(body) },
      agent: false,
      timeout: TIMEOUT_MS,
      signal,
    });
    outgoing.on('response', (response) => {
      resolve(response.statusCode ?? 0);
      response.resume();
    });
    outgoing.on('timeout', () => outgoing.destroy(new Fault(500, 1629, 'Connection timed out')));
    outgoing.on('error', reject);
    outgoing.end(body);
  });
}

/** Posts a payload to the webhook's receiver, or throws the Fault that FileMaker would record. */
export async function deliver(
  webhook: Pick<Webhook, 'webhook' | 'headers'>,
  payload: string,
  options: DeliveryOptions,
): Promise<void> {
  if (!URL.canParse(webhook.webhook)) throw new Fault(500, 1630, 'URL format is incorrect');
  const url = new URL(webhook.webhook);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') throw new Fault(500, 1626, 'Protocol is not supported');
  if (!isAllowed(url.hostname, options.allowRemote)) throw connectionFailed();

  const status = await post(url, webhook.headers, payload, options.signal).catch((error: unknown) => {
    throw faultOf(error);
  });
  if (status < 300 || options.receiverErrors === 'delivered') return;
  if (options.receiverErrors === 'http-status')
    throw new Fault(500, status, `HTTP ${status} ${http.STATUS_CODES[status] ?? ''}`.trim());
  throw status === 401 || status === 403 ? new Fault(500, 1627, 'Authentication failed') : connectionFailed();
}
