import http from 'node:http';
import https from 'node:https';
import { agentFor } from '../../node/outbound-agent.ts';
import { addressProblem, guardedLookup } from './address-guard.ts';

/** How much of a reply is read. The connection is closed on the rest. */
const REPLY_BYTES = 4096;

const lookup = guardedLookup();

interface Sending {
  headers: Record<string, string>;
  body: string;
  timeoutMs: number;
  signal: AbortSignal;
}

export interface HttpReply {
  status: number;
  retryAfter: string | undefined;
  text: string;
}

/** Follows no redirect. Once the status has come it stands, whatever becomes of the rest of the reply. */
export function post(url: URL, sending: Sending): Promise<HttpReply> {
  const { headers, body, timeoutMs, signal } = sending;
  return new Promise((resolve, reject) => {
    const problem = addressProblem(url.hostname);
    if (problem) throw new Error(problem);
    const request = (url.protocol === 'https:' ? https : http).request(url, {
      method: 'POST',
      headers,
      agent: agentFor(url),
      lookup,
    });
    const cancel = (): void => void request.destroy(new Error('The delivery was cancelled.'));
    const timer = setTimeout(() => request.destroy(new Error(`No answer within ${timeoutMs / 1000} s.`)), timeoutMs);
    signal.addEventListener('abort', cancel);
    request.on('close', () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
    });
    let isAnswered = false;
    request.on('error', (error: NodeJS.ErrnoException) => {
      if (isAnswered) return;
      // A kept connection can close just as it is used, which says nothing about the receiver.
      if (request.reusedSocket && error.code === 'ECONNRESET' && !signal.aborted) resolve(post(url, sending));
      else reject(error);
    });
    request.on('response', (response) => {
      isAnswered = true;
      const chunks: Buffer[] = [];
      let bytes = 0;
      response.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        bytes += chunk.length;
        if (bytes > REPLY_BYTES) response.destroy();
      });
      response.on('error', () => undefined);
      response.on('close', () => {
        const text = Buffer.concat(chunks).subarray(0, REPLY_BYTES).toString();
        resolve({ status: response.statusCode ?? 0, retryAfter: response.headers['retry-after'], text });
      });
    });
    // A 101 ends in neither of the events above.
    request.on('upgrade', (_, socket) => {
      socket.destroy();
      resolve({ status: 101, retryAfter: undefined, text: '' });
    });
    request.end(Buffer.from(body));
  });
}
