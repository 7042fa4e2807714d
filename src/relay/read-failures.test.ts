import { expect, test } from 'vitest';
import { eventually, itemsTable, relayScene } from '../testing/relay-scene.ts';
import { relaySource } from './alarms.ts';

/** How many records a request for the fields of certain rows asks for. Undefined for any other request. */
const batchOf = (url: string) =>
  /Name.*ROWID%20[eg][qe]/.test(url) ? Number(/\$top=(\d+)/.exec(url)?.[1]) : undefined;

test.for([{ status: 502 }, 'cut', { status: 501, body: '{"error":{"code":"9","message":"No access"}}' }] as const)(
  'a table that cannot be read (%j) alerts, though the server answers the watcher',
  async (failure) => {
    const { sandbox, file, api, create, relay } = await relayScene();
    await create();
    const problems = () => relaySource(relay(), {}).problems();
    sandbox.intercept(({ url }) => (url.includes('/Items') ? failure : undefined));
    file.update('Items', 1, { Name: 'Unread' });
    await eventually(problems).toMatchObject([{ id: 'reading/items' }]);
    // An outage of the whole server is left to the watcher, which reports it once.
    sandbox.intercept(() => failure);
    await eventually(async () => (await api.get('items')).reading.trouble?.kind).toBe('server');
    expect(await problems()).toEqual([]);
  },
);

test('a host that fails large reads gets smaller ones, and large ones again once it takes them', async () => {
  const { sandbox, receiver, api, create } = await relayScene({ rows: 150 });
  sandbox.intercept(({ url }) => ((batchOf(url) ?? 0) > 2 ? { status: 502 } : undefined));
  await create({ sendExisting: true });
  await eventually(() => receiver.byRowId.size).toBe(150);
  let largest = 0;
  sandbox.intercept(({ url }) => void (largest = Math.max(largest, batchOf(url) ?? 0)));
  await api.sweep('items', true);
  await eventually(() => largest).toBeGreaterThan(8);
});

test('a deep sweep goes on where a failed read left it', async () => {
  const tables = [
    { ...itemsTable(60), fields: [...itemsTable(0).fields, { name: 'Photo', type: 'container' as const }] },
  ];
  const { sandbox, file, receiver, api, create } = await relayScene({ tables });
  await create({ select: ['Name', 'Amount', 'Photo'] });
  let reads = 0;
  sandbox.intercept(({ url }) => (batchOf(url) && ++reads % 3 === 0 ? { status: 500 } : undefined));
  file.table('Items').row(60).values[2] = 99;
  await api.sweep('items', true);
  await eventually(receiver.story).toEqual(['updated 60']);
  await eventually(async () => (await api.get('items')).reading.lastSweep).toMatchObject({ deep: true, rows: 60 });
});

test('a record without a ROWMODID fails its own webhook, and is not blamed on the store', async () => {
  const { sandbox, file, api, create, health } = await relayScene();
  await create();
  const body = '{"value":[{"ROWID":1,"ROWMODID":null,"id":1001,"Name":"Odd","Amount":1}]}';
  sandbox.intercept(({ url }) => (batchOf(url) ? { status: 200, body } : undefined));
  file.update('Items', 1, { Name: 'Odd' });
  await eventually(health).toMatchObject({ findings: [{ cause: expect.stringContaining('without its ROWMODID') }] });
  expect((await api.status()).storeTrouble).toBeNull();
});
