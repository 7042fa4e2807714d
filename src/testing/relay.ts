// A relay on a sandbox, for Vitest and Playwright alike.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type OutgoingHttpHeaders } from 'node:http';
import { connect, createServer as createTcpServer, type Server } from 'node:net';
import { text } from 'node:stream/consumers';
import { Client } from '../filemaker/client.ts';
import type { Credentials } from '../filemaker/credentials.ts';
import { parseMetadataStream } from '../filemaker/metadata/parse.ts';
import { httpsFetch } from '../node/https-fetch.ts';
import { stop } from '../node/listen.ts';
import { startRelay, type RelayOptions } from '../relay/relay.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';

export const adminLogin: Credentials = { mode: 'account', account: 'admin', password: 'admin' };

const quickTimings: RelayOptions['timings'] = {
  retries: [20, 40, 80],
  probes: [20, 40, 80],
  readRetries: [10, 30],
  gatherRings: 5,
  poll: 40,
  grace: 1000,
  doorbellCheck: 200,
  lease: 3000,
  loginRetry: 200,
};

/** Stands before a doorbell's port and outlives it, so that the sandbox never rings at a port that has been given up. */
async function startDoor() {
  const server = createTcpServer((near) => {
    if (door.port === undefined) return void near.resetAndDestroy();
    const far = connect(door.port, '127.0.0.1').on('error', () => near.destroy());
    near
      .on('error', () => far.destroy())
      .pipe(far)
      .pipe(near);
  }).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const door: { url: string; port?: number } = { url: urlOf(server) };
  return door;
}

function urlOf(server: Server) {
  const address = server.address();
  return `http://127.0.0.1:${typeof address === 'object' && address?.port}`;
}

/** Sweeps come only when asked for, unless `sweepEvery` is given. So a test that passes shows that rings work. */
export async function startRelayOn(sandbox: Sandbox, options: Partial<RelayOptions> & { store: string }) {
  const door = await startDoor();
  const relay = await startRelay({
    database: 'Shop',
    credentials: adminLogin,
    connect: (login) =>
      new Client(
        { origin: sandbox.url, credentials: () => login, fetch: httpsFetch(sandbox.certificate), retryDelaysMs: [] },
        parseMetadataStream,
      ),
    doorbell: { port: 0, url: door.url },
    sweepEvery: 3600,
    ...options,
    timings: { ...quickTimings, ...options.timings },
  });
  door.port = relay.doorbellPort;
  return {
    ...relay,
    close() {
      door.port = undefined;
      return relay.close();
    },
  };
}

export interface Received {
  at: number;
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  event: any;
}

/** `reset` drops the connection. `lost` applies the event first, as when only the reply is lost. */
type Answer = number | { status: number; headers?: OutgoingHttpHeaders; body?: string } | 'reset' | 'lost';

/** A receiver that keeps two copies of the table from the events that it accepts: one by ROWID, one by primary key. */
export async function startTableReceiver() {
  const receiver = {
    url: '',
    /** Every request. */
    requests: new Array<Received>(),
    accepted: new Array<Received>(),
    byRowId: new Map<number, any>(),
    byKey: new Map<string, any>(),
    answer: (_received: Received): Answer | Promise<Answer> => 200,
    /** The accepted events, as `created 5`. */
    story: () => receiver.accepted.map(({ event }) => `${event.type.split('.')[1]} ${event.data.rowId ?? ''}`.trim()),
    close: () => stop(server),
  };
  const apply = (received: Received) => {
    receiver.accepted.push(received);
    const { type = '', data } = received.event;
    if (type === 'record.deleted') {
      receiver.byRowId.delete(data.rowId);
      receiver.byKey.delete(JSON.stringify(data.key));
    } else if (type.startsWith('record.')) {
      receiver.byRowId.set(data.rowId, data.record);
      receiver.byKey.set(JSON.stringify(data.key), data.record);
    }
  };
  const server = createServer((request, response) => {
    text(request).then(
      async (body) => {
        const received = {
          at: Date.now(),
          path: request.url!,
          headers: request.headers,
          text: body,
          event: JSON.parse(body),
        };
        receiver.requests.push(received);
        const answer = await receiver.answer(received);
        if (answer === 'lost') apply(received);
        if (typeof answer === 'string') return void request.socket.destroy();
        const reply = typeof answer === 'number' ? { status: answer } : answer;
        if (reply.status < 300) apply(received);
        response.writeHead(reply.status, reply.headers).end(reply.body);
      },
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  receiver.url = urlOf(server);
  return receiver;
}
