import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { TableSeed } from '../sandbox/data/model.ts';
import { mirrorScene } from '../testing/mirror-scene.ts';
import { engines, postgresFolder } from '../testing/postgres.ts';
import { itemsTable } from '../testing/relay-scene.ts';
import { tableNames } from '../testing/sql-clients.ts';

function wideTable(name: string, width: number, value: string): TableSeed {
  const fields = Array.from({ length: width }, (_, index) => `F${index}`);
  return { name, fields, records: [Object.fromEntries(fields.map((field) => [field, value]))] };
}

describe.each(engines)('on %s', (engine) => {
  test('columns keep their names while fields come, go and change, and none is dropped', async () => {
    const { run, select, file } = await mirrorScene(engine);
    await run();
    const table = file.table('Items');
    const first = async () => (await select('select * from items where _rowid = 1'))[0];
    table.renameField('Name', 'Title');
    table.addField('Amount.');
    table.data.fields.reverse();
    // As with a new calculation, the value appears without an edit.
    table.row(1).values[4] = 'new';
    const { addedColumns, written } = (await run()).sync!;
    expect([addedColumns, written]).toEqual([[expect.stringMatching(/^amount_\w{6}$/)], 5]);
    expect(await first()).toMatchObject({ name: 'Item 1', amount: 1, [addedColumns[0]!]: 'new' });
    expect((await run()).sync?.written).toBe(0);

    table.removeField('Title');
    table.field('Amount').type = 'text';
    const [asText] = (await run()).sync!.addedColumns;
    expect(await first()).toMatchObject({ name: 'Item 1', amount: 1, [asText!]: '1' });
    table.field('Amount').type = 'number';
    table.row(1).values[2] = 7;
    expect((await run()).sync?.addedColumns).toEqual([]);
    expect((await first()).amount).toBe(7);
  });

  test('a table of someone else’s is refused and left alone', async () => {
    const { run, select, change, address } = await mirrorScene(engine, [
      itemsTable(2),
      { ...itemsTable(1), name: 'Other' },
    ]);
    await change('create table Items (_rowid int, _modid int, _synced_at text); insert into items (_rowid) values (9)');
    await expect(run()).rejects.toThrow('the mirror did not create');
    expect(await tableNames(address)).toHaveLength(1);
    expect(await select('select _rowid from items')).toEqual([{ _rowid: 9 }]);

    await run({ as: 'copy' });
    const refusal = await run({ table: 'Other', as: 'copy' }).catch((error) => error.message);
    expect(refusal).toContain('is written by fm-webhooks mirror, from Items in Stock');
    await change(refusal.split('with: ')[1]);
    expect((await run({ table: 'Other', as: 'copy' })).sync).toMatchObject({ rows: 1, written: 1, deleted: 1 });

    await change('drop table copy; create table copy (mine text)');
    await expect(run({ table: 'Other', as: 'copy' })).rejects.toThrow('the mirror did not create');
  });

  test('a dropped table or column comes back filled, and a column of the user’s own stays', async () => {
    const { run, select, change, file } = await mirrorScene(engine);
    await run();
    await change('drop table items');
    await run();
    await change(
      "alter table items drop column name; alter table items add column mine text; update items set mine = 'kept'",
    );
    file.table('Items').addField('Mine');
    await run();
    expect(await select('select name, mine from items where _rowid = 5')).toEqual([{ name: 'Item 5', mine: 'kept' }]);
    await change('update _fm_mirror_tables set version = 2');
    await expect(run()).rejects.toThrow('A newer release');
  });

  test('a table that is too wide is refused before anything is written, and a wide one that fits is mirrored', async () => {
    const [tooWide, fits] = engine === 'sqlite' ? [1998, 1997] : [1533, 900];
    const { run, select, address } = await mirrorScene(engine, [
      wideTable('Huge', tooWide, 'short'),
      wideTable('Wide', fits, 'short'),
    ]);
    await expect(run()).rejects.toThrow('too wide');
    expect(engine === 'sqlite' ? existsSync(address) : (await tableNames(address)).length > 0).toBe(false);
    await run({ table: 'Wide' });
    expect(await select(`select f0, f${fits - 1} as last from wide`)).toEqual([{ f0: 'short', last: 'short' }]);
    expect((await run({ table: 'Wide', mode: 'verify' })).report).toMatchObject({ compared: 1, changed: 0 });
  });
});

test('a mirror that was stored in version 1 goes on as it was', async () => {
  const { run, select, change } = await mirrorScene('sqlite', [itemsTable(2)]);
  const columns = [
    { name: 'id', field: 'id', kind: 'number' },
    { name: 'title', field: 'Name', kind: 'text' },
  ];
  const state = { ownerLabel: 'fm-webhooks mirror', columns, retired: [], rewriteAfter: null, basis: '' };
  await change(`create table _fm_mirror_tables (name text primary key, version integer, owner text, run text, state text);
    create table _fm_mirror_raw (table_name text, _rowid bigint, column_name text, value text);
    create table items (_rowid integer primary key, _modid integer, _synced_at text, id, title text);
    insert into _fm_mirror_tables values ('items', 1, 'command:["Stock","Items"]', 'run', '${JSON.stringify(state)}');
    insert into items values (1, 0, '2026-02-14T14:30:00.000Z', 1001, 'Item 1')`);
  expect((await run({ select: ['Name'] })).sync).toMatchObject({ written: 1, addedColumns: [] });
  expect(await select('select title from items')).toEqual([{ title: 'Item 1' }, { title: 'Item 2' }]);
});

test.skipIf(!postgresFolder)('Postgres refuses a table whose values would not fit a row', async () => {
  const { run, address } = await mirrorScene('postgres', [wideTable('Full', 500, 'twenty letters long.')]);
  await expect(run()).rejects.toThrow('the record with ROWID 1 needs more');
  expect(await tableNames(address)).toEqual([]);
});
