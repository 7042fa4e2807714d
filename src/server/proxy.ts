import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseServerAddress } from '../filemaker/address.ts';
import { serverHeader } from '../webhooks/server-api/local-api.ts';
import { forward, type UpstreamLimits } from './forward.ts';
import { isODataPath } from './odata-path.ts';
import { OutboundProxyError } from '../node/proxy-settings.ts';
import { readBody } from '../node/read-body.ts';
import { Refusal, sendRefusal } from './refusal.ts';
import { isBodyAllowed, isMethodAllowed } from './write-rules.ts';

const requestBytes = 10 * 2 ** 20;
/** The page lets a slow read run until it is cancelled, so the limit on silence only frees a dead connection. */
const defaultLimits: UpstreamLimits = { replyBytes: 256 * 2 ** 20, connectMs: 10_000, silenceMs: 3600_000 };

export interface ProxyOptions {
  /** The one server to forward to, as `host[:port]`. Without it, each request names its own. */
  server?: string;
  /** Certificates in PEM form. Giving them turns certificate checks on. */
  ca?: string;
  limits?: Partial<UpstreamLimits>;
}

interface Proxy {
  handle(request: IncomingMessage, response: ServerResponse): void;
}

function chooseServer(request: IncomingMessage, fixed: string | undefined): string {
  const named = request.headers[serverHeader.toLowerCase()];
  if (typeof named !== 'string') {
    if (fixed) return fixed;
    throw new Refusal(400, 'proxy-refused', `The request names no server in its ${serverHeader} header.`);
  }
  let server: string;
  try {
    server = parseServerAddress(named).host;
  } catch (error) {
    throw new Refusal(400, 'proxy-refused', error instanceof Error ? error.message : String(error));
  }
  if (fixed && server !== fixed) {
    throw new Refusal(403, 'proxy-refused', `This proxy goes only to ${fixed}, not to ${server}. Reload the page.`);
  }
  return server;
}

const wrongMethod = (): Refusal =>
  new Refusal(
    405,
    'proxy-refused',
    'This method is not forwarded to this path. Edits, deletions and batches of writes pass only to the table of the live test.',
  );

async function checkRequest(
  request: IncomingMessage,
  fixed: string | undefined,
): Promise<{ server: string; body: Buffer }> {
  const { method = '', url = '' } = request;
  if (!isODataPath(url)) throw new Refusal(404, 'proxy-refused', 'Only OData paths are forwarded.');
  if (!isMethodAllowed(method, url)) throw wrongMethod();
  const server = chooseServer(request, fixed);
  if (Number(request.headers['content-length'] ?? 0) <= requestBytes) {
    const { body, truncated } = await readBody(request, requestBytes);
    if (!truncated && !isBodyAllowed(method, url, body)) throw wrongMethod();
    if (!truncated) return { server, body };
  }
  throw new Refusal(413, 'proxy-too-large', `The request is larger than the limit of ${requestBytes / 2 ** 20} MB.`);
}

function toRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof OutboundProxyError) return new Refusal(502, 'proxy-refused', error.message);
  return new Refusal(400, 'proxy-refused', 'The request is incomplete or not valid HTTP.');
}

/** `sandbox` is our own listener: it is exempt from `ca`, which is about the user's servers. */
export function createProxy(options: ProxyOptions, sandbox: string | undefined): Proxy {
  const limits = { ...defaultLimits, ...options.limits };
  return {
    handle(request, response) {
      checkRequest(request, options.server)
        .then(({ server, body }) =>
          forward(request, body, response, { server, ca: server === sandbox ? undefined : options.ca, limits }),
        )
        .catch((error: unknown) => sendRefusal(response, toRefusal(error)));
    },
  };
}
