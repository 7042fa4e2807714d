import { describe, expect, test } from 'vitest';
import { engines } from '../testing/postgres.ts';
import { eventually, itemsTable, relayScene } from '../testing/relay-scene.ts';

describe.for(engines)('on %s', (engine) => {
  test('a record’s life arrives as events, and what is not selected makes none', async () => {
    const { file, receiver, create } = await relayScene({ engine });
    await create({ filter: 'Amount gt 0' });
    const steps = [
      () => file.insert('Items', { id: 7, Name: 'New', Amount: 1 }),
      () => {
        file.update('Items', 1, { Note: 'Not selected' });
        file.update('Items', 6, { Name: 'Changed' });
      },
      () => file.update('Items', 6, { Amount: 0 }),
      () => file.update('Items', 6, { Amount: 2 }),
      () => file.remove('Items', 6),
    ];
    for (const [index, step] of steps.entries()) {
      step();
      await eventually(() => receiver.accepted.length).toBe(index + 1);
    }
    const data = { database: 'Stock', table: 'Items', rowId: 6, key: { id: 7 } };
    const timestamp = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
    expect(receiver.accepted.map(({ event }) => event)).toEqual([
      { type: 'record.created', timestamp, data: { ...data, record: { id: 7, Name: 'New', Amount: 1 } } },
      { type: 'record.updated', timestamp, data: { ...data, record: { id: 7, Name: 'Changed', Amount: 1 } } },
      { type: 'record.deleted', timestamp, data: { ...data, reason: 'filter' } },
      { type: 'record.created', timestamp, data: { ...data, record: { id: 7, Name: 'Changed', Amount: 2 } } },
      { type: 'record.deleted', timestamp, data: { ...data, reason: 'deleted' } },
    ]);
  });

  test('every digit and character arrives as valid JSON, from a server that sends invalid JSON', async () => {
    const digits = '12345678901234567890123456789012345678901234567890.5';
    const Name = 'NUL \0, return \r, "quotes", \\u0000 and 😀';
    const fields = [...itemsTable(0).fields, { name: 'Ratio', type: 'number' as const, calculation: true }];
    const tables = [{ ...itemsTable(0), fields, records: [{ id: digits, Name, Amount: 0.5, Ratio: '?' }] }];
    const { receiver, create, api } = await relayScene({ engine, tables, sandbox: { profile: 'older' } });
    await create({ select: [], sendExisting: true });
    await eventually(() => receiver.accepted).toHaveLength(1);
    const [{ text, event }] = receiver.accepted;
    expect(text).toContain(`"key":{"id":${digits}},"record":{"id":${digits},`);
    expect(event.data.record).toMatchObject({ Name, Amount: 0.5, Note: null, Ratio: null });
    expect((await api.history('items', { record: digits })).events).toHaveLength(1);
  });

  test('a mass deletion waits for a person, while other changes flow', async () => {
    const { file, receiver, api, create, health } = await relayScene({ engine, rows: 150 });
    await create({ sendExisting: true });
    file.removeAll('Items');
    await eventually(async () => (await api.get('items')).reading.heldDeletions).toEqual({ count: 150, of: 150 });
    file.insert('Items', { id: 1001, Name: 'Imported again' });
    await eventually(() => receiver.byRowId.size).toBe(151);
    expect(await health()).toMatchObject({ state: 'held', findings: [{ kind: 'deletions' }] });
    await expect(api.decideDeletions('items', 'send', 120)).rejects.toThrow('By now 150 deletions are held');
    await api.decideDeletions('items', 'send', 150);
    await eventually(() => [...receiver.byRowId.keys()]).toEqual([151]);
    await eventually(() => [...receiver.byKey.values()]).toEqual([{ id: 1001, Name: 'Imported again', Amount: null }]);
  });
});

test('held deletions can be discarded, and end by themselves when the records return', async () => {
  const { file, receiver, api, create } = await relayScene({ rows: 150 });
  await create();
  const held = async () => (await api.get('items')).reading.heldDeletions?.count;
  const { rows } = file.table('Items').data;
  const hidden = rows.splice(0, 120);
  await api.sweep('items');
  await eventually(held).toBe(120);
  rows.unshift(...hidden);
  await api.sweep('items');
  await eventually(held).toBeUndefined();

  rows.splice(0, 120);
  await api.sweep('items');
  await eventually(held).toBe(120);
  await api.decideDeletions('items', 'keep', 120);
  file.remove('Items', 150);
  await eventually(receiver.story).toEqual(['deleted 150']);
});

test.for([
  [100, 100],
  [101, 1010],
])('%i deletions of %i records are not a mass deletion', async ([count, rows]) => {
  const { file, receiver, api, create } = await relayScene({ rows });
  await create();
  file.table('Items').data.rows.splice(0, count);
  await api.sweep('items');
  await eventually(() => receiver.accepted).toHaveLength(count);
});

test.for([
  ['a selected field', { select: ['Name'] }, 'Name'],
  ['a field of the filter', { select: ['Name'], filter: 'Amount gt 0' }, 'Amount'],
  ['one of all fields', { select: [] }, 'Note'],
  ['the key', { select: ['Name'] }, 'id'],
] as const)('renaming %s holds the webhook, and nothing is lost', async ([, changes, field]) => {
  const { file, receiver, create, health } = await relayScene();
  await create({ ...changes, select: [...changes.select] });
  file.renameField('Items', field, 'Other');
  await eventually(health).toMatchObject({ state: 'held', findings: [{ cause: expect.stringContaining(field) }] });
  file.update('Items', 2, { [field === 'Name' ? 'Other' : 'Name']: 'Meanwhile' });
  file.renameField('Items', 'Other', field);
  await eventually(receiver.story).toEqual(['updated 2']);
  await eventually(async () => (await health()).state).toBe('healthy');
});

test('saving a held webhook takes the renamed key, without a deletion', async () => {
  const { file, receiver, api, create, definition, health } = await relayScene({ rows: 2 });
  await create({ select: [] });
  file.renameField('Items', 'id', 'Serial');
  await eventually(async () => (await health()).state).toBe('held');
  await api.update(definition({ select: [] }));
  await eventually(() => receiver.story().sort()).toEqual(['updated 1', 'updated 2']);
  expect([...receiver.byKey.keys()].sort()).toEqual(['{"Serial":1001}', '{"Serial":1002}']);
});

test('a new field is announced, and joins a webhook that sends all fields', async () => {
  const { file, receiver, create } = await relayScene({ rows: 1 });
  await create({ select: [], notifySchemaChanges: true });
  file.addField('Items', 'Colour');
  await eventually(() => receiver.story().sort()).toEqual(['changed', 'updated 1']);
  expect(receiver.byRowId.get(1)).toHaveProperty('Colour', null);
  expect(receiver.accepted.find(({ event }) => event.type === 'schema.changed')?.event.data.fields).toContainEqual({
    name: 'Colour',
    type: 'text',
  });
});

test('a value that changes without an edit is found by a deep sweep alone', async () => {
  const { file, receiver, api, create, definition } = await relayScene();
  await create();
  const recalculate = (rowId: number) => (file.table('Items').row(rowId).values[2] = 99);
  const lastSweep = async () => (await api.get('items')).reading.lastSweep?.endedAt;
  recalculate(3);
  const before = await lastSweep();
  await api.sweep('items');
  await eventually(lastSweep).not.toBe(before);
  expect((await api.history('items')).events).toEqual([]);
  await api.sweep('items', true);
  await eventually(receiver.story).toEqual(['updated 3']);
  await api.update(definition({ deepSweepEvery: 1 }));
  recalculate(4);
  await eventually(receiver.story).toEqual(['updated 3', 'updated 4']);
});

test('a list that is wrongly empty deletes nothing', async () => {
  const { sandbox, receiver, api, create, health } = await relayScene();
  await create();
  const empty = { status: 200, body: '{"value":[]}' };
  sandbox.intercept(({ url }) => (url.includes('/Items?') ? empty : undefined));
  await api.sweep('items');
  await eventually(health).toMatchObject({ findings: [{ cause: expect.stringContaining('which exists') }] });
  sandbox.intercept(undefined);
  await eventually(async () => (await health()).state).toBe('healthy');
  expect(receiver.requests).toEqual([]);
});

test.for(['newer', 'limited'])(
  'a table of 400 fields arrives whole on %s, in URLs under 2,000 characters',
  async (profile) => {
    const fields = Array.from({ length: 400 }, (_, index) => `Champ numéro ${index}`);
    const records = Array.from({ length: 30 }, (_, row) =>
      Object.fromEntries(fields.map((name) => [name, `${name}/${row}`])),
    );
    const { sandbox, file, receiver, create } = await relayScene({
      tables: [{ name: 'Items', fields, records }],
      sandbox: { profile },
    });
    await create({ select: [], sendExisting: true, filter: `"${fields[0]}" ne null` });
    file.update('Items', 30, { [fields[399]]: 'Last' });
    await eventually(() => receiver.byRowId.get(30)).toEqual({ ...records[29], [fields[399]]: 'Last' });
    await eventually(() => receiver.byRowId.size).toBe(30);
    expect(Math.max(...sandbox.requests.map(({ url }) => url.length))).toBeLessThan(1800);
  },
);

test('FileMaker’s shape equals what a direct webhook sends, and has no deletion', async () => {
  const { file, receiver, create } = await relayScene();
  await create({ shape: 'filemaker', select: ['Name', 'Amount'] });
  file.remove('Items', 1);
  file.addWebhook({ webhook: `${receiver.url}/direct`, tableName: 'Items', select: '"Name","Amount"' });
  file.update('Items', 2, { Name: 'Both ways' });
  await eventually(() => receiver.accepted).toHaveLength(2);
  const [one, other] = receiver.accepted;
  expect([one.path, other.path].sort()).toEqual(['/direct', '/hook']);
  expect(one.event).toEqual(other.event);
});

test.for([
  ['no ROWID', '{"value":[{"ROWID":null,"ROWMODID":0}]}'],
  ['the same ROWID twice', '{"value":[{"ROWID":1,"ROWMODID":0},{"ROWID":1,"ROWMODID":0}]}'],
  ['no ROWMODID', '{"value":[{"ROWID":1,"ROWMODID":null}]}'],
  ['a ROWID that leads nowhere', '{"value":[{"ROWID":900,"ROWMODID":0}]}'],
])('a table with %s is refused as one from ODBC', async ([, body]) => {
  const { sandbox, api, definition } = await relayScene();
  sandbox.intercept(({ url }) => (url.includes('Items?$select=ROWID,ROWMODID') ? { status: 200, body } : undefined));
  await expect(api.create(definition())).rejects.toThrow(/no dependable ROWID.*ODBC/);
});
