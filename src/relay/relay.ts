import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { resolve } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import type { Client } from '../filemaker/client.ts';
import type { Credentials } from '../filemaker/credentials.ts';
import { namedTargets } from '../mirror/targets.ts';
import { httpOrigin, listen, reachableName, stop } from '../node/listen.ts';
import type { RelayStatus } from '../webhooks/relayed/api.ts';
import type { RelayedDefinition } from '../webhooks/relayed/definition.ts';
import { Access } from './api/access.ts';
import { createRelayed, updateRelayed } from './api/manage.ts';
import { relayRoutes } from './api/routes.ts';
import { describeRelay } from './api/status.ts';
import { doorbellServer } from './doorbell/rings.ts';
import type { RelayContext } from './jobs/job.ts';
import { openStore } from './store/open.ts';
import type { Store } from './store/store.ts';
import { listWebhooks } from './store/webhooks.ts';
import { Supervisor } from './supervisor.ts';
import { defaultTimings, type Timings } from './jobs/timings.ts';
import { Upkeep } from './upkeep.ts';

const DOORBELL_PORT = 5181;

export interface RelayOptions {
  /** The file, as the server lists it. */
  database: string;
  credentials: Credentials;
  /** A client of the relay's server that signs in with the given login. */
  connect: (credentials: Credentials) => Client;
  /** The path of a SQLite file, or a `postgres://` URL. */
  store: string;
  /** By name, the full path of a SQLite file or a `postgres://` URL. */
  mirrors?: ReadonlyMap<string, string>;
  /** `false` runs on sweeps alone. */
  doorbell?: { host?: string; port?: number; url?: string } | false;
  /** In seconds. */
  sweepEvery?: number;
  keepDays?: number;
  admins?: readonly string[];
  log?: (line: string) => void;
  timings?: Partial<Timings>;
}

export interface Relay {
  database: string;
  /** What FileMaker calls. */
  doorbellUrl: string | undefined;
  doorbellPort: number | undefined;
  store: Store;
  /** Answers a call under `/relay/`. */
  handle(request: IncomingMessage, response: ServerResponse): void;
  status(): Promise<RelayStatus>;
  /** Creates the webhook, or edits the one with its key. */
  save(definition: RelayedDefinition): Promise<void>;
  /** Leaves the doorbells on the server, where their queues tell a monitor that the relay is not running. */
  close(): Promise<void>;
}

/** Starts without FileMaker, so that it can deliver what it holds while the server is down. */
export async function startRelay(options: RelayOptions): Promise<Relay> {
  const { database, credentials, connect, doorbell = {}, sweepEvery = 60, keepDays = 30, admins = [] } = options;
  const addresses = options.mirrors ?? new Map<string, string>();
  if ([...addresses.values()].includes(resolve(options.store)))
    throw new Error('A mirror cannot be in the relay’s store, which holds its secrets. Give it a file of its own.');
  const mirrors = namedTargets(addresses);
  const store = await openStore(options.store, database);
  const stopping = new AbortController();
  // Each script call under way listens.
  setMaxListeners(0, stopping.signal);
  const client = connect(credentials);
  const context: RelayContext = {
    store,
    database: client.database(database),
    mirrors,
    timings: { ...defaultTimings, ...options.timings },
    sweepEveryMs: sweepEvery * 1000,
    instance: `relay:${randomUUID()}`,
    closing: stopping.signal,
    log: options.log ?? (() => undefined),
    wake: (job) => supervisor.wakeJob(job),
  };
  let doorbellUrl: string | undefined;
  let doorbellPort: number | undefined;
  const supervisor = new Supervisor(context, () => new Upkeep(context, { doorbellUrl, keepDays }));
  const server = doorbellServer(context);
  if (doorbell) {
    const { host = '127.0.0.1', port, url } = doorbell;
    // Another port will do only where nobody has been told of this one.
    const mayMove = port === undefined && url === undefined;
    doorbellPort = await listen(server, host, port ?? DOORBELL_PORT)
      .catch((error: unknown) => {
        if (!mayMove) throw error;
        return listen(server, host, 0);
      })
      .catch(async (error: unknown) => {
        await store.close();
        throw error;
      });
    doorbellUrl = url?.replace(/\/+$/, '') ?? httpOrigin(reachableName(host), doorbellPort);
  }
  supervisor.start();

  const prove = (login: Credentials): Promise<unknown> => connect(login).database(database).schema.tableNames();
  const routes = relayRoutes(context, new Access({ own: credentials, admins, prove }));
  const listener = getRequestListener(routes.fetch, { overrideGlobalObjects: false });
  let closing: Promise<void> | undefined;
  return {
    database,
    doorbellUrl,
    doorbellPort,
    store,
    handle: (request, response) => void listener(request, response),
    status: () => describeRelay(context),
    async save(definition) {
      const exists = (await listWebhooks(store)).some((each) => each.definition.key === definition.key);
      await (exists ? updateRelayed : createRelayed)(context, definition);
    },
    close() {
      stopping.abort();
      // Deliveries get their time to end first, and a script is delivered through this client.
      setTimeout(() => client.close(), context.timings.grace * 2).unref();
      return (closing ??= Promise.all([doorbell && stop(server), supervisor.stop()]).then(async () => {
        client.close();
        await Promise.all([store.close(), ...[...mirrors.values()].map((target) => target.close())]);
      }));
    },
  };
}
