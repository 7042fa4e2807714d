import { randomBytes, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { fixedAnswerPath, type Delivery, type InboxReply, type InboxState } from '../webhooks/server-api/local-api.ts';
import { isLoopback } from '../node/loopback.ts';
import { httpOrigin, listen, reachableName, stop } from '../node/listen.ts';
import { readBody } from '../node/read-body.ts';

const limits = { count: 200, bodyBytes: 2 ** 20 };

export interface InboxOptions {
  host?: string;
  port?: number;
}

export interface Inbox {
  read(after: number): InboxState;
  setReply(reply: InboxReply): void;
  clear(): void;
  close(): Promise<void>;
}

/** What follows the secret path, or undefined when the URL does not start with it. */
function pathAfterSecret(url: string, secretPath: string): string | undefined {
  const given = Buffer.from(url.split(/(?<!^)[/?]/, 1).join(''));
  const wanted = Buffer.from(secretPath);
  return given.length === wanted.length && timingSafeEqual(given, wanted) ? url.slice(secretPath.length) : undefined;
}

const HANG_UP = 0;

/** The live test needs a receiver that works and one that fails, and must leave the user's setting alone. */
function fixedReply(path: string): InboxReply | undefined {
  const answer = ([200, 500, 'hang-up'] as const).find((each) => `${path}/`.startsWith(`${fixedAnswerPath(each)}/`));
  return answer && { status: answer === 'hang-up' ? HANG_UP : answer, delayMs: 0 };
}

function headersOf({ headersDistinct }: IncomingMessage): Record<string, string> {
  return Object.fromEntries(Object.entries(headersDistinct).map(([name, values = []]) => [name, values.join(', ')]));
}

/** The test receiver. Its port only takes deliveries: reading them goes through the app's own port. */
export async function startInbox({ host = '127.0.0.1', port = 0 }: InboxOptions = {}): Promise<Inbox> {
  const secretPath = `/${randomBytes(16).toString('hex')}`;
  let deliveries: Delivery[] = [];
  let lastId = 0;
  let reply: InboxReply = { status: 200, delayMs: 0 };

  async function receive(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = pathAfterSecret(request.url ?? '', secretPath);
    if (path === undefined) {
      response.writeHead(404, { Connection: 'close' }).end();
      return;
    }
    const { body, truncated } = await readBody(request, limits.bodyBytes);
    const { status, delayMs } = fixedReply(path) ?? reply;
    const delivery = {
      id: ++lastId,
      receivedAt: new Date().toISOString(),
      method: request.method ?? '',
      path,
      headers: headersOf(request),
      // As a stream, the decoder holds back a character that the limit cut in two.
      body: new TextDecoder().decode(body, { stream: truncated }),
      truncated,
      status,
    };
    deliveries = [delivery, ...deliveries].slice(0, limits.count);
    const answer = setTimeout(
      () => (status === HANG_UP ? response.destroy() : response.writeHead(status).end()),
      delayMs,
    );
    response.once('close', () => clearTimeout(answer));
  }

  const server = createServer((request, response) => void receive(request, response).catch(() => response.destroy()));
  server.maxConnections = 256;
  const url = httpOrigin(reachableName(host), await listen(server, host, port)) + secretPath;

  return {
    read: (after) => ({
      url,
      loopbackOnly: isLoopback(host),
      reply,
      limits,
      // An id above ours comes from a tab that was open before a restart, so that tab gets all deliveries.
      deliveries: deliveries.filter(({ id }) => id > after || after > lastId),
    }),
    setReply(next) {
      reply = next;
    },
    clear() {
      deliveries = [];
    },
    close: () => stop(server),
  };
}
