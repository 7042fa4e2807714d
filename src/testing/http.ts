import { createServer, type IncomingHttpHeaders, type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { listen, stop } from '../node/listen.ts';

interface Sending {
  method?: string;
  headers?: IncomingHttpHeaders;
  body?: string | Buffer;
}

/** Sends `path` exactly as given, which `fetch` does not, and resolves as soon as the reply begins. */
export function open(origin: string, path: string, { body, ...options }: Sending = {}) {
  const request = origin.startsWith('https:') ? httpsRequest : httpRequest;
  // Asked to close, a server may do so mid-upload, before its refusal is read. Browsers never ask that.
  const headers = { connection: 'keep-alive', ...options.headers };
  return new Promise<IncomingMessage>((resolve, reject) => {
    request(origin, { ...options, headers, path, agent: false, rejectUnauthorized: false }, resolve)
      .on('error', reject)
      .end(body);
  });
}

export async function send(origin: string, path: string, options?: Sending) {
  const reply = await open(origin, path, options);
  const bytes = await buffer(reply);
  const text = bytes.toString();
  return { status: reply.statusCode, headers: reply.headers, bytes, text, json: () => JSON.parse(text) };
}

/** For programs that cannot be told to pick a port and say which. */
export async function freePort() {
  const server = createServer();
  const port = await listen(server, '127.0.0.1', 0);
  await stop(server);
  return port;
}
