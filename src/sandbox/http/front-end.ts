import type { IncomingHttpHeaders, IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { messageOf } from '../behaviour/fault.ts';
import { htmlReply, jsonReply, type Reply, type SandboxRequest } from './exchange.ts';

const MAX_URL_BYTES = 8192;
/** The default of `maxQueryString` in IIS. */
const MAX_IIS_QUERY_BYTES = 2048;
const MAX_BODY_BYTES = 32 * 1024 * 1024;
const MAX_LOGGED_REQUESTS = 5000;
const MAX_LOGGED_BODY = 65_536;

type Interception = Reply | 'hang' | 'drop-before' | 'drop-after' | 'cut' | undefined;
export type Interceptor = (request: SandboxRequest) => Interception | Promise<Interception>;

interface FrontEnd {
  requests: SandboxRequest[];
  iisQueryLimit: boolean;
  interceptor: () => Interceptor | undefined;
  answer: (request: SandboxRequest, headers: IncomingHttpHeaders) => Promise<Reply>;
}

/** Undefined where the body is too large. The rest is read and dropped, so that the client gets to see the refusal. */
function readBody(incoming: IncomingMessage): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
    });
    incoming.on('end', () => resolve(size > MAX_BODY_BYTES ? undefined : Buffer.concat(chunks).toString()));
    incoming.on('error', reject);
  });
}

function send(response: ServerResponse, { status, headers, body = '' }: Reply, cut = false): void {
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  response.setHeader('OData-Version', '4.0');
  // A load balancer may set one, and a proxy must not pass it on.
  response.setHeader('Set-Cookie', 'sandbox-affinity=1; Path=/; Secure; HttpOnly');
  if (status !== 204) response.setHeader('Content-Length', bytes.length);
  response.writeHead(status, headers);
  if (!cut) response.end(bytes);
  else if (bytes.length === 0) response.destroy();
  else response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
}

async function handle(frontEnd: FrontEnd, incoming: IncomingMessage, response: ServerResponse): Promise<void> {
  const { method = 'GET', url = '/' } = incoming;
  const body = await readBody(incoming);
  const logged = frontEnd.requests.push({ method, url, body: body?.slice(0, MAX_LOGGED_BODY) ?? '' });
  if (logged > MAX_LOGGED_REQUESTS) frontEnd.requests.shift();
  if (frontEnd.iisQueryLimit && url.replace(/^[^?]*\??/, '').length > MAX_IIS_QUERY_BYTES)
    return send(response, htmlReply(404, 'File or directory not found.'));
  if (url.length > MAX_URL_BYTES) return send(response, htmlReply(414, 'Request-URI Too Large'));
  if (body === undefined) return send(response, htmlReply(413, 'Request Entity Too Large'));

  const request = { method, url, body };
  const interception = await frontEnd.interceptor()?.(request);
  if (typeof interception === 'object') return send(response, interception);
  if (interception === 'hang') return;
  if (interception === 'drop-before') return void response.destroy();
  const reply = await frontEnd.answer(request, incoming.headers);
  if (interception === 'drop-after') response.destroy();
  else send(response, reply, interception === 'cut');
}

/** The web server in front of FileMaker: its limits, its log, and the faults that a test injects. */
export const frontEndListener =
  (frontEnd: FrontEnd): RequestListener =>
  (incoming, response) => {
    handle(frontEnd, incoming, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else send(response, jsonReply({ error: { code: '-1', message: `Sandbox failure: ${messageOf(error)}` } }, 500));
    });
  };
