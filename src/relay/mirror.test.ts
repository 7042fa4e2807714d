import { rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { clientFor } from '../cli/connection.ts';
import { runMirror } from '../mirror/run.ts';
import { MirrorTarget } from '../mirror/target.ts';
import type { Engine } from '../sql/connection.ts';
import { engines, postgresFolder, startCuttableLink } from '../testing/postgres.ts';
import { adminLogin } from '../testing/relay.ts';
import { emptyDatabase, eventually, relayScene, twoRelays } from '../testing/relay-scene.ts';
import { changeSql, selectRows } from '../testing/sql-clients.ts';

const to = { mirror: 'warehouse', table: 'items' };

async function mirrorRelay(engine: Engine, { rows = 3, sweepEvery = 3600, route = async (url: string) => url } = {}) {
  const address = await emptyDatabase(engine);
  const mirrors = new Map([['warehouse', await route(address)]]);
  const scene = await relayScene({ rows, relay: { mirrors, sweepEvery } });
  const select = (query: string) => selectRows(address, query);
  /** One column in the order of the row ids. Empty while the table or the column is missing. */
  const column = (name: string, table = 'items') =>
    select(`select ${name} as cell from ${table} order by _rowid`).then(
      (found) => found.map(({ cell }) => cell),
      () => [],
    );
  const verify = async () => {
    await scene.api.verifyMirror('items');
    await eventually(async () => (await scene.api.mirror('items')).verification?.state).toBe('done');
    return (await scene.api.mirror('items')).verification;
  };
  return { ...scene, address, column, verify, change: (statements: string) => changeSql(address, statements) };
}

describe.each(engines)('on %s', (engine) => {
  test('the table is filled, and follows edits, deletions, the filter and new fields', async () => {
    const { api, create, definition, file, column } = await mirrorRelay(engine, { rows: 4 });
    const wanted = { to, select: [], filter: 'Amount gt 1', shape: 'filemaker' as const };
    const preview = await api.previewMirror(definition(wanted));
    expect([preview.rows, preview.columns.map(({ name }) => name)]).toEqual([null, ['id', 'name', 'amount', 'note']]);
    expect((await create(wanted)).definition).toMatchObject({ sendExisting: true, shape: 'events' });
    await eventually(() => column('_rowid')).toEqual([2, 3, 4]);
    expect((await api.history('items')).events).toHaveLength(3);

    file.update('Items', 2, { Amount: 0 });
    file.remove('Items', 3);
    file.update('Items', 4, { Name: 'Item 4' });
    file.update('Items', 1, { Amount: 5, Note: 'a\0b' });
    await eventually(() => column('_rowid * 10 + _modid')).toEqual([11, 41]);
    expect(await api.mirror('items')).toMatchObject({ engine, rows: 2, raw: [{ column: 'note', count: 1 }] });

    file.table('Items').addField({ name: 'Total due', type: 'number' });
    for (const row of file.table('Items').data.rows) row.values[4] = row.id / 2;
    await api.sweep('items');
    await eventually(() => column('total_due')).toEqual([0.5, 2]);
  });

  test('a row that the engine refuses holds up no other', async () => {
    const { api, create, file, column, change, health } = await mirrorRelay(engine);
    await create({ to });
    await eventually(() => column('amount')).toEqual([1, 2, 3]);
    await change('create unique index one_amount on items (amount)');
    await api.setPaused('items', true);
    for (const [rowId, Amount] of [
      [1, 3],
      [2, 20],
    ])
      file.update('Items', rowId!, { Amount: Amount! });
    await eventually(async () => (await api.get('items')).pending).toBe(2);
    await api.setPaused('items', false);
    await eventually(async () => (await health()).findings[0]?.cause).toMatch(/ROWID 1 has failed.*unique/i);
    expect(await column('amount')).toEqual([1, 20, 3]);
    await change('drop index one_amount');
    await eventually(() => column('amount')).toEqual([3, 20, 3]);
  });

  test('a table has one writer, and the next one clears what the last one left', async () => {
    const { api, create, definition, file, column, address, sandbox, change } = await mirrorRelay(engine);
    await create({ to });
    await eventually(() => column('_rowid')).toEqual([1, 2, 3]);
    await expect(api.create(definition({ key: 'rival', to }))).rejects.toThrow('written by the relayed webhook items');
    const target = new MirrorTarget(address);
    onTestFinished(() => target.close());
    const database = clientFor(new URL(sandbox.url).host, adminLogin, sandbox.certificate).database('Stock');
    await expect(runMirror(database, target, { table: 'Items' })).rejects.toThrow('written by the relayed webhook');
    await runMirror(database, target, { table: 'Items', as: 'nightly' });
    await change('create table mine (a text)');
    for (const [changes, cause] of [
      [{ table: 'nightly' }, 'written by fm-webhooks mirror'],
      [{ table: 'mine' }, 'did not create'],
      [{ table: 'My Items' }, 'Try my_items'],
      [{ mirror: 'lake' }, 'no mirror named lake. It has warehouse.'],
    ] as const)
      await expect(api.update(definition({ to: { ...to, ...changes } }))).rejects.toThrow(cause);

    await api.update(definition({ to: { ...to, table: 'moved' } }));
    await eventually(() => column('_rowid', 'moved')).toEqual([1, 2, 3]);
    await api.delete('items', 100);
    file.remove('Items', 2);
    await create({ key: 'second-life', to });
    await eventually(() => column('_rowid')).toEqual([1, 3]);
    expect(await column('_rowid', 'moved')).toEqual([1, 2, 3]);
  });

  test('Verify reports what differs and mends it on request, and a lost table comes back by itself', async () => {
    const { api, create, column, change, verify, address, health, restart } = await mirrorRelay(engine, {
      sweepEvery: 0.2,
    });
    await create({ to });
    await eventually(() => column('amount')).toEqual([1, 2, 3]);
    await expect(api.mendMirror('items')).rejects.toThrow('Verify the mirror first');
    await change(`update items set amount = 7 where _rowid = 1; update items set _rowid = 9 where _rowid = 2`);
    expect(await verify()).toMatchObject({ report: { compared: 3, changed: 1, missing: 1, extra: 1 } });
    expect(await column('amount')).toEqual([7, 3, 2]);
    await restart();
    expect(await health()).toMatchObject({ state: 'failing', findings: [{ kind: 'mirror' }] });
    await verify();
    await api.mendMirror('items');
    await eventually(() => column('amount')).toEqual([1, 2, 3]);
    expect((await health()).findings).toEqual([]);
    expect(await verify()).toMatchObject({ report: { compared: 3, examples: [] } });

    if (engine === 'postgres') await change('drop table items');
    else for (const end of ['', '-wal', '-shm']) rmSync(address + end, { force: true });
    await eventually(() => column('amount')).toEqual([1, 2, 3]);
  });
});

test('a webhook that turns from a URL into a mirror and back fills each', async () => {
  const { api, create, definition, column, receiver } = await mirrorRelay('sqlite');
  await create({ shape: 'filemaker' });
  await api.update(definition({ to }));
  await eventually(() => column('name')).toEqual(['Item 1', 'Item 2', 'Item 3']);
  await api.update(definition({ sendExisting: true }));
  await eventually(() => receiver.byRowId.size).toBe(3);
});

test.skipIf(!postgresFolder)('a mirror that is down loses nothing, and its address shows nowhere', async () => {
  let link!: Awaited<ReturnType<typeof startCuttableLink>>;
  const route = async (url: string) =>
    (link = await startCuttableLink(url)).url.replace('postgres@', 'postgres:hunter2@');
  const { api, create, definition, file, column, health, log } = await mirrorRelay('postgres', { route });
  onTestFinished(() => link.close());
  await create({ to });
  await eventually(() => column('amount')).toEqual([1, 2, 3]);
  link.setCut(true);
  file.update('Items', 1, { Amount: 10 });
  await eventually(async () => (await health()).findings[0]?.cause).toContain('The mirror cannot be written.');
  const told = [
    await api.status(),
    await api.event('items', 4),
    await api.check(definition({ to })),
    await api.mirror('items').catch((error) => error.message),
    log,
  ];
  expect(told[0]).toMatchObject({ mirrors: ['warehouse'] });
  expect(JSON.stringify(told)).not.toMatch(new RegExp(`hunter2|postgres://|:${new URL(link.url).port}`));
  link.setCut(false);
  await eventually(() => column('amount')).toEqual([10, 2, 3]);
});

test.runIf(postgresFolder).for(['first', 'second'] as const)(
  'two relays keep one mirror equal, and outlive the loss of the %s',
  async (lost) => {
    const address = await emptyDatabase('postgres');
    const { file, lose } = await twoRelays({ to }, { mirrors: new Map([['warehouse', address]]) });

    for (let round = 1; round <= 6; round++) {
      file.remove('Items', round);
      for (const rowId of file.rowIds('Items')) file.update('Items', rowId, { Amount: 100 + round });
      if (round === 3) lose(lost);
      await eventually(() => selectRows(address, 'select _rowid, amount from items order by _rowid')).toEqual(
        file.rowIds('Items').map((_rowid) => ({ _rowid, amount: 100 + round })),
      );
    }
  },
);
