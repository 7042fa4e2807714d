import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mirrorScene } from '../testing/mirror-scene.ts';
import { engines } from '../testing/postgres.ts';
import { itemsTable } from '../testing/relay-scene.ts';
import { tableNames } from '../testing/sql-clients.ts';

const COUNT = 'select count(*) as n from items';
const readsFields = (url: string) => url.includes('Note') && url.includes('filter');

describe.each(engines)('on %s', (engine) => {
  test.for(['newer', 'limited'])('a second run reads only what changed, on the %s server', async (profile) => {
    const { run, select, file, sandbox } = await mirrorScene(engine, [itemsTable(6)], { profile });
    const job = { filter: 'Amount gt 1' };
    expect((await run(job)).sync).toMatchObject({ rows: 5, written: 5 });
    file.update('Items', 2, { Amount: 0 });
    file.update('Items', 3, { Name: 'Edited' });
    file.remove('Items', 6);
    file.insert('Items', { id: 2000, Name: 'New', Amount: 9 });
    expect((await run(job)).sync).toMatchObject({ rows: 4, written: 2, deleted: 2 });
    expect((await select('select _rowid, _modid, name from items order by 1')).map(Object.values)).toEqual([
      [3, 1, 'Edited'],
      [4, 0, 'Item 4'],
      [5, 0, 'Item 5'],
      [7, 0, 'New'],
    ]);
    const urls: string[] = [];
    sandbox.intercept(({ url }) => void urls.push(url));
    expect((await run(job)).sync).toMatchObject({ written: 0, deleted: 0, filterChanged: false });
    expect(urls.filter((url) => url.includes('Note') && !/top=1(?!\d)/.test(url))).toEqual([]);
  });

  test('renumbered records and a restore are noticed although ROWMODID is the same', async () => {
    const { run, select, file } = await mirrorScene(engine);
    await run({ select: ['Name'] });
    const { data } = file.table('Items');
    data.rows = data.rows.toReversed().map((row, index) => ({ ...row, id: index + 1 }));
    data.rows[2]!.values[1] = 'Restored';
    await run({ select: ['Name'] });
    const names = async () => (await select('select name from items order by _rowid')).map(({ name }) => name);
    expect(await names()).toEqual(['Item 5', 'Item 4', 'Restored', 'Item 2', 'Item 1']);
  });

  test('a stopped fill resumes, also that of a new column', async () => {
    const { run, select, file, sandbox } = await mirrorScene(engine, [itemsTable(4500)]);
    const failLastBatch = () =>
      sandbox.intercept(({ url }) =>
        readsFields(url) && url.includes('4001') ? { status: 200, body: '{}' } : undefined,
      );
    for (const filled of ['id', 'added']) {
      failLastBatch();
      await expect(run()).rejects.toThrow();
      expect(await select(`select count(${filled}) as n from items`)).toEqual([{ n: 4000 }]);
      sandbox.intercept(undefined);
      expect((await run()).sync).toMatchObject({ rows: 4500, written: 500 });
      if (filled === 'added') break;
      file.table('Items').addField('Added');
      for (const row of file.table('Items').data.rows) row.values[4] = 'x';
    }
  });

  test('another program reads the table during a fill', async () => {
    const { run, select, sandbox } = await mirrorScene(engine, [itemsTable(4500)]);
    let seen: unknown;
    sandbox.intercept(async ({ url }) => {
      if (!readsFields(url) || !url.includes('4001')) return undefined;
      while (!seen) seen = (await select(COUNT)).find(({ n }) => n === 4000);
      return undefined;
    });
    expect([(await run()).sync?.rows, seen]).toEqual([4500, { n: 4000 }]);
  });

  test('a failed or wrongly empty read deletes nothing, and a mass deletion needs leave', async () => {
    const { run, select, file, sandbox } = await mirrorScene(engine, [itemsTable(150)]);
    await run();
    for (const body of ['{"value":[]}', '{"value":[', '{"error":{"code":"802","message":"Closed"}}']) {
      sandbox.intercept(({ url }) =>
        (url.includes('/Items?') && url.includes('filter')) || url.includes('top=10000')
          ? { status: 200, body }
          : undefined,
      );
      await expect(run({ allowDeletions: true })).rejects.toThrow();
    }
    sandbox.intercept(undefined);
    for (let rowId = 2; rowId <= 120; rowId++) file.remove('Items', rowId);
    expect((await run()).sync).toMatchObject({ deleted: 0, held: { count: 119, of: 150 } });
    expect(await select(COUNT)).toEqual([{ n: 150 }]);
    expect((await run({ allowDeletions: true })).sync).toMatchObject({ deleted: 119, held: null });
    expect(await select(COUNT)).toEqual([{ n: 31 }]);
  });

  test('a row that the engine refuses fails alone, and is tried again', async () => {
    const { run, change, file } = await mirrorScene(engine);
    await run();
    await change('create unique index one_name on items (name)');
    for (const [index, Name] of ['A', 'Item 5', 'B'].entries()) file.update('Items', index + 1, { Name });
    expect((await run()).sync).toMatchObject({ written: 2, failed: new Map([[2, expect.stringMatching(/unique/i)]]) });
    await change('drop index one_name');
    expect((await run()).sync).toMatchObject({ written: 1, failed: new Map() });
  });

  test('of two runs at once, the older one stops', async () => {
    const { run, select, sandbox } = await mirrorScene(engine, [itemsTable(4500)]);
    let newer: ReturnType<typeof run> | undefined;
    let letGo = () => {};
    const held = new Promise<undefined>((resolve) => (letGo = () => resolve(undefined)));
    sandbox.intercept(({ url }) => {
      if (newer || !readsFields(url) || !url.includes('4001')) return undefined;
      newer = run().finally(letGo);
      return held;
    });
    await expect(run()).rejects.toThrow('Another run has taken over');
    await newer;
    expect(await select(COUNT)).toEqual([{ n: 4500 }]);
  });

  test('verifying reports each kind of difference and writes nothing, and mending ends them', async () => {
    const { run, select, change, file, address } = await mirrorScene(engine);
    expect((await run({ mode: 'verify' })).report).toMatchObject({ tableExists: false, missing: 5 });
    expect(engine === 'sqlite' ? existsSync(address) : (await tableNames(address)).length > 0).toBe(false);
    file.update('Items', 5, { Amount: 'five' });
    await run();
    await change(`update items set name = 'Wrong', amount = null where _rowid = 1; delete from items where _rowid = 2;
      insert into items (_rowid, _modid, _synced_at) values (-7, 0, '2026-01-01'); update _fm_mirror_raw set value = 'six'`);
    file.table('Items').row(3).values[3] = 'Changed without an edit';
    file.table('Items').addField('Added');
    const everything = async () => [
      await select('select * from items order by 1'),
      await select('select * from _fm_mirror_tables'),
    ];
    const before = await everything();
    expect((await run({ mode: 'verify' })).report).toEqual({
      compared: 5,
      changed: 3,
      missing: 1,
      extra: 1,
      tableExists: true,
      missingColumns: ['added'],
      examples: [
        { rowId: -7, key: '', kind: 'extra', columns: [] },
        { rowId: 1, key: '1001', kind: 'changed', columns: ['name', 'amount'] },
        { rowId: 2, key: '1002', kind: 'missing', columns: [] },
        { rowId: 3, key: '1003', kind: 'changed', columns: ['note'] },
        { rowId: 5, key: '1005', kind: 'changed', columns: ['amount'] },
      ],
    });
    expect(await everything()).toEqual(before);
    file.table('Items').removeField('Added');
    expect((await run({ mode: 'mend' })).sync).toMatchObject({ written: 4, deleted: 1 });
    expect((await run({ mode: 'verify' })).report?.examples).toEqual([]);
  });
});
