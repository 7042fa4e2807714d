import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { pipeline } from 'node:stream';
import { urlToHttpOptions } from 'node:url';
import { certificateProblem } from '../node/certificate-problem.ts';
import { agentFor } from '../node/outbound-agent.ts';
import { OutboundProxyError } from '../node/proxy-settings.ts';
import { Refusal, sendRefusal } from './refusal.ts';
import { dataHeaders } from './security-headers.ts';

export interface UpstreamLimits {
  replyBytes: number;
  connectMs: number;
  /** The longest silence before or within a reply. */
  silenceMs: number;
}

interface Upstream {
  /** `host[:port]` */
  server: string;
  /** The certificates to trust. Without them, any certificate is accepted. */
  ca: string | undefined;
  limits: UpstreamLimits;
}

// Only these headers are forwarded, so cookies, login prompts and CORS grants never are.
const requestHeaders = [
  'accept',
  'accept-encoding',
  'authorization',
  'content-type',
  'odata-maxversion',
  'odata-version',
  'prefer',
];
const replyHeaders = [
  'content-encoding',
  'content-length',
  'content-type',
  'odata-version',
  'preference-applied',
  'retry-after',
];

function pick(headers: IncomingHttpHeaders, names: string[]): OutgoingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.includes(name)));
}

const causes: Record<string, string> = {
  ECONNREFUSED: 'nothing listens on that port',
  ENOTFOUND: 'no host has that name',
  EAI_AGAIN: 'its name could not be looked up',
  EHOSTUNREACH: 'there is no route to it',
  ENETUNREACH: 'there is no route to it',
  ETIMEDOUT: 'the connection timed out',
  ECONNRESET: 'it closed the connection without an answer',
  EPROTO: 'it does not speak HTTPS on that port',
};

function explain(error: NodeJS.ErrnoException, server: string): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof OutboundProxyError) return new Refusal(502, 'proxy-unreachable', error.message);
  const problem = certificateProblem(error);
  if (problem) return new Refusal(502, 'proxy-certificate', `${server} failed the certificate check. ${problem}`);
  const cause = causes[error.code ?? ''] ?? error.message;
  return new Refusal(502, 'proxy-unreachable', `No answer from ${server}: ${cause}.`);
}

function notHttp(server: string): Refusal {
  return new Refusal(502, 'proxy-unreachable', `${server} sent a reply that is not valid HTTP.`);
}

function streamReply(
  reply: IncomingMessage,
  response: ServerResponse,
  { server, limits }: Upstream,
): Refusal | undefined {
  const status = reply.statusCode ?? 0;
  if (status < 200) return notHttp(server);
  if (status >= 300 && status < 400) {
    const to = URL.parse(reply.headers.location ?? '')?.origin;
    const message = `${server} answered with a redirect${to ? ` to ${to}` : ''}, which is never followed.`;
    return new Refusal(502, 'proxy-redirect', message);
  }
  if (Number(reply.headers['content-length']) > limits.replyBytes) {
    const message = `The reply from ${server} is larger than the limit of ${limits.replyBytes / 2 ** 20} MB.`;
    return new Refusal(502, 'proxy-too-large', message);
  }
  response.writeHead(status, { ...pick(reply.headers, replyHeaders), ...dataHeaders }).flushHeaders();
  let bytes = 0;
  reply.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes > limits.replyBytes) response.destroy();
  });
  // A failure on either side destroys both, which is how the browser learns that a reply was cut off.
  pipeline(reply, response, () => {});
  return undefined;
}

/** Sends one request on and streams the reply back. Proxy libraries and `fetch` re-encode the path, so neither fits. */
export function forward(request: IncomingMessage, body: Buffer, response: ServerResponse, upstream: Upstream): void {
  const { server, ca, limits } = upstream;
  const url = new URL(`https://${server}`);
  const outgoing = httpsRequest({
    ...urlToHttpOptions(url),
    method: request.method,
    path: request.url,
    // Node does not set the length of a DELETE's body, and the server would read that body as a second request.
    headers: {
      ...pick(request.headers, requestHeaders),
      ...(request.method !== 'GET' && { 'content-length': body.length }),
    },
    // A kept connection can close just as it is used, and a POST cannot be tried again.
    agent: agentFor(url, { ca, acceptAnyCertificate: true, keepAlive: request.method === 'GET' }),
  });

  const connecting = setTimeout(() => {
    const message = `No answer from ${server}: no connection within ${limits.connectMs / 1000} seconds.`;
    outgoing.destroy(new Refusal(502, 'proxy-unreachable', message));
  }, limits.connectMs);
  const connected = (): void => {
    clearTimeout(connecting);
    outgoing.setTimeout(limits.silenceMs, () => {
      const message = `${server} sent nothing for ${limits.silenceMs / 1000} seconds.`;
      outgoing.destroy(new Refusal(504, 'proxy-timeout', message));
    });
  };
  outgoing.once('socket', (socket) => (outgoing.reusedSocket ? connected() : socket.once('secureConnect', connected)));
  outgoing.once('close', () => {
    clearTimeout(connecting);
    // Node closes without an error when a server answers with an upgrade that nobody asked for.
    if (!response.headersSent) sendRefusal(response, notHttp(server));
  });

  outgoing.on('error', (error) => {
    if (!response.writableEnded) sendRefusal(response, explain(error, server));
  });
  outgoing.once('response', (reply) => {
    const refusal = streamReply(reply, response, upstream);
    if (refusal) sendRefusal(response, refusal);
  });
  response.once('close', () => outgoing.destroy());
  outgoing.end(request.method === 'GET' ? undefined : body);
}
