import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { agentFor } from '../../node/outbound-agent.ts';
import { messageOf, SEND_TIMEOUT_MS, SendError } from './alert.ts';

const BUSY_STATUSES = new Set([408, 429, 502, 503, 504]);
const LONGEST_RETRY_AFTER_MS = 600_000;

function retryAfterMs(header = ''): number {
  const wait = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : 0;
}

/** The reply's body is left out, since it may quote the URL. */
function failureOf({ statusCode = 0, headers }: IncomingMessage): SendError | undefined {
  if (statusCode >= 200 && statusCode < 300) return undefined;
  const hint = statusCode < 400 ? ' Redirects are not followed: give the final URL.' : '';
  return new SendError(`It answered with HTTP ${statusCode}.${hint}`, {
    isRefusal: !BUSY_STATUSES.has(statusCode),
    retryAfterMs: retryAfterMs(headers['retry-after']),
  });
}

/** A POST of `body` as JSON, or a GET when there is none. Anything but a 2xx answer rejects with a `SendError`. */
export function callUrl(url: URL, body: unknown, signal: AbortSignal): Promise<void> {
  const json = body === undefined ? undefined : JSON.stringify(body);
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      // A kept connection can close just as it is used, and the retry could then repeat an alert.
      agent: agentFor(url, { keepAlive: false }),
      method: json ? 'POST' : 'GET',
      headers: { 'User-Agent': 'fm-webhooks', ...(json && { 'Content-Type': 'application/json' }) },
      signal,
    });
    // This also ends a reply whose body never finishes.
    const timer = setTimeout(() => request.destroy(new Error('It did not answer in time.')), SEND_TIMEOUT_MS);
    request
      .on('close', () => clearTimeout(timer))
      .on('error', (error) => reject(new SendError(messageOf(error))))
      .on('response', (reply) => {
        reply.resume();
        const failure = failureOf(reply);
        if (failure) reject(failure);
        else resolve();
      })
      .end(json);
  });
}
