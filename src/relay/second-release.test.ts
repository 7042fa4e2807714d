import { Webhook } from 'standardwebhooks';
import { describe, expect, test } from 'vitest';
import { mirrorScene } from '../testing/mirror-scene.ts';
import { engines } from '../testing/postgres.ts';
import { emptyDatabase, eventually, itemsTable, relayScene } from '../testing/relay-scene.ts';
import { secondReleaseSample } from '../testing/released.ts';
import { changeSql, selectRows } from '../testing/sql-clients.ts';

/** The edits that the samples have seen. The receiver took the one of row 1, and refused that of row 2. */
function editAsBefore(file) {
  file.update('Items', 3, { Amount: 'n/a' });
  file.update('Items', 1, { Name: 'Delivered' });
  file.update('Items', 2, { Name: 'Refused' });
}

describe.each(engines)('on %s', (engine) => {
  test('a store of version 1 keeps its history, sends what waited, and repeats nothing else', async () => {
    const { file, receiver, api, restart } = await relayScene({ rows: 3, relay: { doorbell: false } });
    editAsBefore(file);
    const [store, mirror] = [await emptyDatabase(engine), await emptyDatabase(engine)];
    const stored = secondReleaseSample(`relay-store.${engine}.sql`);
    await changeSql(store, stored.replaceAll('http://receiver.invalid', receiver.url));
    await changeSql(mirror, secondReleaseSample(`mirror.${engine}.sql`));
    await restart(undefined, { store, mirrors: new Map([['warehouse', mirror]]), keepDays: 36_500 });

    await eventually(receiver.story).toEqual(['updated 2']);
    const [{ text, headers }] = receiver.accepted;
    expect(stored).toContain(`'${headers['webhook-id']}'`);
    expect(headers['x-shop']).toBe('north');
    expect(new Webhook(btoa('a sample secret of 32 characters')).verify(text, headers)).toMatchObject({
      data: { record: { Name: 'Refused' } },
    });

    file.update('Items', 3, { Name: 'Since then' });
    for (const key of ['items', 'copy']) {
      await api.sweep(key, true);
      await eventually(() => api.get(key)).toMatchObject({ pending: 0, reading: { lastSweep: { deep: true } } });
    }
    await eventually(receiver.story).toEqual(['updated 2', 'updated 3']);
    await eventually(() => selectRows(mirror, 'select name from items where _rowid = 3')).toEqual([
      { name: 'Since then' },
    ]);
    expect((await api.history('items')).events.map(({ rowId }) => rowId)).toEqual([3, 2, 1]);
    expect((await api.history('copy')).events).toHaveLength(6);
  });

  test('a mirror of version 1 is carried on, not filled again', async () => {
    const { file, run, change, select } = await mirrorScene(engine, [itemsTable(3)]);
    editAsBefore(file);
    await change(secondReleaseSample(`mirror.${engine}.sql`));
    file.update('Items', 1, { Amount: 7 });
    expect((await run({ as: 'nightly' })).sync).toMatchObject({ rows: 3, written: 1, deleted: 0 });
    expect(await select('select amount from nightly order by _rowid')).toEqual(
      [7, 2, null].map((amount) => ({ amount })),
    );
    expect(await select("select value from _fm_mirror_raw where table_name = 'nightly'")).toEqual([{ value: 'n/a' }]);
  });
});
