import { describe, expect, test } from 'vitest';
import { engines } from '../testing/postgres.ts';
import { eventually, itemsTable, relayScene } from '../testing/relay-scene.ts';

test('a held mass deletion stays held while the table grows', async () => {
  const { file, api, create } = await relayScene({ rows: 1000 });
  await create();
  await api.setPaused('items', true);
  const reading = async () => (await api.get('items')).reading;
  file.table('Items').data.rows.splice(0, 101);
  await api.sweep('items');
  await eventually(reading).toMatchObject({ heldDeletions: { count: 101, of: 1000 } });
  for (let id = 1; id <= 20; id++) file.table('Items').insert({ id });
  await api.sweep('items');
  await eventually(reading).toMatchObject({ heldDeletions: { count: 101, of: 1020 } });
  expect((await api.history('items', { type: 'record.deleted' })).events).toEqual([]);
});

test('an import into a clone is noticed in a table with no key, whose records were never edited', async () => {
  const { file, receiver, api, create } = await relayScene({ tables: [{ ...itemsTable(5), key: [] }] });
  file.remove('Items', 1);
  await create({ sendExisting: true });
  const { data } = file.table('Items');
  data.rows = data.rows.map((row, index) => ({ ...row, id: index + 1 }));
  await api.sweep('items');
  await eventually(() => [1, 2, 3, 4, 5].map((rowId) => receiver.byRowId.get(rowId)?.Amount)).toEqual([
    2,
    3,
    4,
    5,
    undefined,
  ]);
});

describe.for(engines)('on %s', (engine) => {
  test('a record waits for the deletion of its key’s former holder, and others do not', async () => {
    const { file, receiver, api, create } = await relayScene({ engine });
    await create();
    receiver.answer = ({ event }) => (event.type === 'record.deleted' ? 423 : 200);
    file.remove('Items', 1);
    await eventually(async () => (await api.get('items')).pending).toBe(1);
    file.insert('Items', { id: 1001, Name: 'Imported again' });
    file.insert('Items', { id: 7 });
    await eventually(receiver.story).toContain('created 7');
    receiver.answer = () => 200;
    await eventually(receiver.story).toEqual(['created 7', 'deleted 1', 'created 6']);
  });

  test('a late event of a record that is gone is not the last word on its key, where no deletion follows', async () => {
    const { file, receiver, api, create } = await relayScene({ engine });
    await create({ shape: 'filemaker' });
    const names = () => receiver.accepted.map(({ event }) => event.value[0].Name);
    receiver.answer = ({ text }) => (text.includes('Old') ? 503 : 200);
    file.update('Items', 1, { Name: 'Old' });
    await eventually(async () => (await api.get('items')).pending).toBe(1);
    file.remove('Items', 1);
    file.insert('Items', { id: 1001, Name: 'Imported again' });
    await eventually(names).toEqual(['Imported again']);
    receiver.answer = () => 200;
    await eventually(names).toEqual(['Imported again', 'Old', 'Imported again']);
  });
});
