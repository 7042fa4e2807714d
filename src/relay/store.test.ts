import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { sql } from 'kysely';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openSql } from '../sql/open.ts';
import { engines, postgresFolder, queryPostgres, startCuttableLink } from '../testing/postgres.ts';
import { emptyDatabase, eventually, relayScene, twoRelays } from '../testing/relay-scene.ts';
import { relaySource } from './alarms.ts';
import { openStore } from './store/open.ts';

describe.for(engines)('on %s', (engine) => {
  test('a newer store, and that of another file, are refused untouched', async () => {
    const target = await emptyDatabase(engine);
    await (await openStore(target, 'Shop.fmp12')).close();
    await expect(openStore(target, 'Stock')).rejects.toThrow('belongs to the file Shop, not Stock');
    const store = await openStore(target, 'Shop');
    await store.write(({ db }) =>
      db.updateTable('relay_meta').set({ value: '99' }).where('name', '=', 'version').execute(),
    );
    await store.close();
    const content = () =>
      engine === 'sqlite'
        ? readFileSync(target).toString('hex')
        : queryPostgres(target, 'select xmin, * from relay_meta');
    const before = await content();
    await expect(openStore(target, 'Shop')).rejects.toThrow('It has version 99');
    expect(await content()).toEqual(before);
  });

  test('waiting events outlive a restart, and a sweep finds what changed meanwhile', async () => {
    const { file, receiver, api, create, restart } = await relayScene({ engine });
    await create();
    receiver.answer = () => 'reset';
    file.update('Items', 1, { Name: 'Before' });
    await eventually(async () => (await api.get('items')).pending).toBe(1);
    await restart(
      () => {
        file.table('Items').remove(2);
        receiver.answer = () => 200;
      },
      { doorbell: false },
    );
    await eventually(() => receiver.story().sort()).toEqual(['deleted 2', 'updated 1']);
  });
});

test('a SQLite store is private, holds no password, and serves one relay', async () => {
  const credentials = { mode: 'account', account: 'ops', password: 'ops-password' } as const;
  const { store, create, start } = await relayScene({ relay: { credentials, admins: ['admin'] } });
  await create();
  for (const path of [store, `${store}-wal`]) {
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readFileSync(path, 'latin1')).not.toMatch(new RegExp(`ops-password|${btoa('ops:ops-password')}`));
  }
  await expect(start()).rejects.toThrow('Another relay is using it');
});

test('a file that is not a store is refused as it is', async () => {
  const [text, other] = [await emptyDatabase(), await emptyDatabase()];
  writeFileSync(text, 'Notes that are long enough to be no database at all.');
  await expect(openStore(text, 'Shop')).rejects.toThrow('not a database');
  expect(readFileSync(text, 'utf8')).toBe('Notes that are long enough to be no database at all.');
  const connection = await openSql(other);
  await sql`create table orders (id)`.execute(connection.db);
  await connection.close();
  await expect(openStore(other, 'Shop')).rejects.toThrow('another program’s database');
  await expect(openStore('mysql://user:secret@db/shop', 'Shop')).rejects.toThrow(/^mysql:\/\/ is not supported/);
});

async function outlivesStoreTrouble(
  scene: Awaited<ReturnType<typeof relayScene>>,
  setBroken: (broken: boolean) => unknown,
  cause: RegExp,
) {
  const { file, receiver, create, relay } = scene;
  await create();
  const problems = async () => relaySource(relay(), {}).problems();
  await setBroken(true);
  for (const rowId of [1, 2, 3]) file.update('Items', rowId, { Name: 'x'.repeat(200_000) });
  await eventually(problems).toMatchObject([{ id: 'store', cause: expect.stringMatching(cause) }]);
  await eventually(() => relaySource(relay(), {}).gauges?.()).toContainEqual(
    expect.objectContaining({ name: 'fm_webhooks_relay_store_up', value: 0 }),
  );
  file.remove('Items', 4);
  await eventually(() => file.webhooks()[0].queue[0]?.lastErrorCode).toBe(503);
  // As a server does that counts the refusal as delivered.
  file.data.webhooks[0].queue.length = 0;
  await setBroken(false);
  await eventually(() => receiver.story().sort()).toEqual(['deleted 4', 'updated 1', 'updated 2', 'updated 3']);
  await eventually(problems).toEqual([]);
}

test('a full disk refuses rings, alerts, and loses nothing', async () => {
  const scene = await relayScene();
  const setFull = (full: boolean) =>
    sql.raw(`pragma max_page_count = ${full ? 1 : 1e9}`).execute(scene.relay().store.db);
  await outlivesStoreTrouble(scene, setFull, /disk is full/);
});

test.runIf(postgresFolder)('a lost connection to Postgres refuses rings, alerts, and loses nothing', async () => {
  const link = await startCuttableLink(await emptyDatabase('postgres'));
  onTestFinished(link.close);
  await outlivesStoreTrouble(await relayScene({ relay: { store: link.url } }), link.setCut, /cannot use its store/);
});

test.runIf(postgresFolder).for(['first', 'second'] as const)(
  'two relays share the work, keep the order, and outlive the loss of the %s',
  async (lost) => {
    const { file, receiver, lose } = await twoRelays({ sendExisting: true });

    for (let round = 1; round <= 6; round++) {
      for (const rowId of file.rowIds('Items')) file.update('Items', rowId, { Amount: 100 + round });
      await eventually(() => receiver.byRowId.get(1)?.Amount).toBe(100 + round);
      if (round === 3) lose(lost);
    }
    await eventually(() => [...receiver.byRowId.values()].map(({ Amount }) => Amount)).toEqual(Array(20).fill(106));
    for (const rowId of file.rowIds('Items')) {
      const amounts = receiver.accepted
        .filter(({ event }) => event.data.rowId === rowId)
        .map(({ event }) => event.data.record.Amount);
      expect(amounts).toEqual(amounts.toSorted((a, b) => a - b));
    }
  },
);
