import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished } from 'vitest';
import type { RelayOptions } from '../relay/relay.ts';
import type { TableSeed } from '../sandbox/data/model.ts';
import { startSandbox, type SandboxOptions } from '../sandbox/sandbox.ts';
import { startAppServer } from '../server/app-server.ts';
import type { Engine } from '../sql/connection.ts';
import { RelayClient } from '../webhooks/relayed/client.ts';
import type { RelayedDefinitionInput } from '../webhooks/relayed/definition.ts';
import { relayedHealth } from '../webhooks/relayed/health.ts';
import { stubWebRoot } from './app-server.ts';
import { queryPostgres, startCuttableLink, startPostgres } from './postgres.ts';
import { adminLogin, startRelayOn, startTableReceiver } from './relay.ts';

let cluster: ReturnType<typeof startPostgres> | undefined;
afterAll(async () => (await cluster)?.close());

/** The path or URL of a new, empty SQL database. */
export async function emptyDatabase(engine: Engine = 'sqlite') {
  if (engine === 'postgres') return (await (cluster ??= startPostgres())).createDatabase();
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'relay.db');
}

export const eventually = <T>(read: () => T | Promise<T>) => expect.poll(read, { timeout: 90_000, interval: 20 });

/** Row n has the key 1000 + n, and the amount n. */
export const itemsTable = (rows: number): TableSeed => ({
  name: 'Items',
  key: ['id'],
  fields: [{ name: 'id', type: 'number' }, 'Name', { name: 'Amount', type: 'number' }, 'Note'],
  records: Array.from({ length: rows }, (_, index) => ({
    id: 1001 + index,
    Name: `Item ${index + 1}`,
    Amount: index + 1,
  })),
});

interface SceneOptions {
  engine?: Engine;
  rows?: number;
  tables?: TableSeed[];
  sandbox?: SandboxOptions;
  relay?: Partial<RelayOptions>;
}

/** A sandbox with the file Stock, a relay on it behind the real server, and a receiver. All close with the test. */
export async function relayScene({ engine, rows = 5, tables = [itemsTable(rows)], ...options }: SceneOptions = {}) {
  const store = options.relay?.store ?? (await emptyDatabase(engine));
  const accounts = [
    { account: 'admin', password: 'admin' },
    { account: 'ops', password: 'ops-password' },
    { account: 'clerk', password: 'clerk-password' },
  ];
  const sandbox = await startSandbox({
    seed: 'bare',
    retryMs: 20,
    files: [{ name: 'Stock', accounts, tables }],
    ...options.sandbox,
  });
  const receiver = await startTableReceiver();
  const log: string[] = [];
  const start = (changes: Partial<RelayOptions> = {}) =>
    startRelayOn(sandbox, { database: 'Stock', log: (line) => log.push(line), ...options.relay, store, ...changes });
  let relay = await start();
  const behind = { database: 'Stock', handle: (...call: Parameters<typeof relay.handle>) => relay.handle(...call) };
  const app = await startAppServer({ webRoot: stubWebRoot, host: '127.0.0.1', port: 0, sandbox, relay: behind });
  onTestFinished(async () => {
    await relay.close();
    await sandbox.close();
    await Promise.all([app.close(), receiver.close()]);
  });
  const api = new RelayClient({ base: app.url, credentials: () => adminLogin });
  const definition = (changes: Partial<RelayedDefinitionInput> = {}): RelayedDefinitionInput => ({
    key: 'items',
    table: 'Items',
    select: ['id', 'Name', 'Amount'],
    to: { url: `${receiver.url}/hook` },
    ...changes,
  });
  return {
    sandbox,
    file: sandbox.file('Stock'),
    receiver,
    api,
    app,
    store,
    log,
    definition,
    start,
    relay: () => relay,
    /** Creates the webhook, and waits until no sweep is owed to it. From then on only rings tell of changes. */
    create: async (changes: Partial<RelayedDefinitionInput> = {}) => {
      const created = await api.create(definition(changes));
      if (options.relay?.doorbell !== false)
        await eventually(async () => (await api.status()).doorbells[0]?.state).toMatch(/ringing|silent/);
      await eventually(async () => {
        const webhooks = await relay.store.db.selectFrom('relay_webhooks').selectAll().execute();
        const rung = await relay.store.db.selectFrom('relay_rung').selectAll().execute();
        return rung.length === 0 && webhooks.every((row) => JSON.parse(row.reading).sweepsDone === row.sweeps_asked);
      }).toBe(true);
      return created;
    },
    health: async (key = 'items') => relayedHealth(await api.get(key), Date.now()),
    restart: async (meanwhile?: () => unknown, changes?: Partial<RelayOptions>) => {
      await relay.close();
      await meanwhile?.();
      relay = await start(changes);
    },
  };
}

/** Two relays on one Postgres store, once each holds a job of the webhook. `lose` cuts one off from the store. */
export async function twoRelays(webhook: Partial<RelayedDefinitionInput>, relay: Partial<RelayOptions> = {}) {
  const url = await emptyDatabase('postgres');
  const links = { first: await startCuttableLink(url), second: await startCuttableLink(url) };
  onTestFinished(() => Object.values(links).forEach((link) => link.close()));
  const scene = await relayScene({ rows: 20, relay: { ...relay, store: links.first.url, timings: { lease: 1500 } } });
  await scene.create(webhook);
  const second = await scene.start({ store: links.second.url });
  onTestFinished(() => second.close());
  await eventually(() =>
    queryPostgres(url, `select distinct owner from relay_leases where job not like 'relay:%'`),
  ).toHaveLength(2);
  return { ...scene, lose: (which: keyof typeof links) => links[which].setCut(true) };
}
