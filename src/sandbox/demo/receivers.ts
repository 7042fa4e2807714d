import { createServer as createHttpServer } from 'node:http';
import { createServer as createTcpServer, type Server } from 'node:net';
import type { State } from '../data/store.ts';
import { listen, type Listener } from '../http/listen.ts';

export type ReceiverUrls = NonNullable<State['receivers']>;

const urlOf = ({ port }: Listener): string => `http://127.0.0.1:${port}`;

function listenAgain(server: Server, formerUrl: string | undefined): Promise<Listener> {
  if (formerUrl === undefined) return listen(server, 0);
  return listen(server, Number(new URL(formerUrl).port)).catch(() => listen(server, 0));
}

/**
 * The demo's receivers: one that accepts everything, and one that is down. That one holds its port and resets each
 * connection, since a free port might later belong to some other program. If an earlier run's port is now taken,
 * the stored webhooks are pointed at the new one.
 */
export async function startDemoReceivers(stored?: State): Promise<{ urls: ReceiverUrls; close: () => Promise<void> }> {
  const former = stored?.receivers;
  const accepting = createHttpServer((request, response) => request.resume().on('end', () => response.end()));
  const working = await listenAgain(accepting, former?.working);
  const resetting = createTcpServer((socket) => socket.resetAndDestroy());
  const down = await listenAgain(resetting, former?.down);
  const urls = { working: urlOf(working), down: urlOf(down) };

  const moves = new Map(
    former && [
      [former.working, urls.working],
      [former.down, urls.down],
    ],
  );
  for (const webhook of stored?.files.flatMap((file) => file.webhooks) ?? []) {
    webhook.webhook = webhook.webhook.replace(/^http:\/\/127\.0\.0\.1:\d+/, (origin) => moves.get(origin) ?? origin);
  }
  return {
    urls,
    close: async () => {
      await Promise.all([working.close(), down.close()]);
    },
  };
}
