import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../sandbox/http/listen.ts';
import { eventually, relayScene } from '../testing/relay-scene.ts';
import type { RelayOptions } from './relay.ts';

async function ringable(rows = 5) {
  const scene = await relayScene({ rows });
  await scene.create();
  const [{ webhook: url, headers }] = scene.file.webhooks();
  const ring = async (body: string, init: RequestInit = {}, path = url) =>
    (await fetch(new URL(path, url), { method: 'POST', headers, body, ...init })).status;
  /** A change for which FileMaker does not ring. */
  const changeQuietly = (rowId: number) => scene.file.table('Items').update(rowId, { Name: 'Quiet' });
  return { ...scene, ring, changeQuietly };
}

test('one doorbell serves a table, comes back when deleted, and goes with the last webhook', async () => {
  const { file, receiver, api, create } = await relayScene();
  const direct = file.addWebhook({ webhook: `${receiver.url}/direct`, tableName: 'Items', filter: 'Amount lt 0' });
  await create();
  await create({ key: 'second', to: { url: `${receiver.url}/second` } });
  const doorbells = () => file.webhooks().filter(({ id }) => id !== direct);
  expect(doorbells()).toMatchObject([{ select: 'ROWID,ROWMODID', filter: '', notifySchemaChanges: true }]);

  file.deleteWebhook(doorbells()[0].id);
  file.update('Items', 1, { Name: 'Unheard' });
  await eventually(() => receiver.accepted.map(({ path }) => path).sort()).toEqual(['/hook', '/second']);
  expect(doorbells()).toHaveLength(1);

  await api.delete('second', 1);
  await api.delete('items', 1);
  await eventually(() => file.webhooks().map(({ id }) => id)).toEqual([direct]);
});

test('a burst of rings brings the changes whose rings FileMaker has not got to yet', async () => {
  const { ring, changeQuietly, receiver } = await ringable(300);
  for (let rowId = 1; rowId <= 300; rowId++) changeQuietly(rowId);
  const firstHalf = JSON.stringify({ value: Array.from({ length: 150 }, (_, index) => ({ ROWID: index + 1 })) });
  await eventually(() => ring(firstHalf).then(() => receiver.byRowId.size)).toBe(300);
  expect(receiver.accepted).toHaveLength(300);
});

test.for(['newer', 'contrary'])(
  'a doorbell that FileMaker cannot reach is reported, and sweeps do its job, on %s',
  async (profile) => {
    const firewall = await listen(
      createServer((socket) => socket.resetAndDestroy()),
      0,
    );
    onTestFinished(firewall.close);
    const relay: Partial<RelayOptions> = {
      doorbell: { port: 0, url: `http://127.0.0.1:${firewall.port}` },
      sweepEvery: 0.1,
      timings: { proof: 300 },
    };
    const { file, receiver, api, create, log, restart } = await relayScene({
      sandbox: { profile },
      relay,
    });
    await create();
    expect((await api.status()).doorbells).toMatchObject([
      { state: 'silent', trouble: { nextStep: expect.stringContaining('--doorbell-url') } },
    ]);
    await eventually(() => log.join()).toContain('The doorbell for Items does not ring');
    file.update('Items', 1, { Name: 'Swept' });
    await eventually(receiver.story).toEqual(['updated 1']);
    await restart(() => delete relay.doorbell);
    await eventually(async () => (await api.status()).doorbells).toEqual([
      { table: 'Items', state: 'ringing', trouble: null },
    ]);
  },
);

test('the alarm about a doorbell’s address ends with that address, even where no record can prove the next', async () => {
  const firewall = await listen(
    createServer((socket) => socket.resetAndDestroy()),
    0,
  );
  onTestFinished(firewall.close);
  const relay: Partial<RelayOptions> = { doorbell: { port: 0, url: `http://127.0.0.1:${firewall.port}` } };
  const { file, api, create, restart } = await relayScene({ relay });
  await create();
  file.table('Items').data.rows.length = 0;
  await restart(() => delete relay.doorbell);
  await eventually(async () => (await api.status()).doorbells).toEqual([
    { table: 'Items', state: 'unproven', trouble: null },
  ]);
});

test('a ring is a hint and never data', async () => {
  const { receiver, ring, changeQuietly } = await ringable();
  changeQuietly(2);
  expect(
    await ring(JSON.stringify({ value: [{ ROWID: 1, Name: 'Forged' }, { ROWID: 999 }, { ROWID: 2 }, { ROWID: 2 }] })),
  ).toBe(200);
  await eventually(receiver.story).toEqual(['updated 2']);
});

test.for(['', 'not JSON', '{"value":[]}', '{"value":[{"ROWID":-1}]}', '{"value":[{"ROWID":1e40},null]}'])(
  'the ring %j asks for a sweep',
  async (body) => {
    const { receiver, ring, changeQuietly } = await ringable();
    changeQuietly(4);
    expect(await ring(body)).toBe(200);
    await eventually(receiver.story).toEqual(['updated 4']);
  },
);

test('the doorbell’s port takes rings with the secret, and serves nothing else', async () => {
  const { ring } = await ringable();
  expect(await ring('{}', { headers: {} })).toBe(401);
  expect(await ring('{}', { headers: { 'X-Webhook-Secret': 'wrong' } })).toBe(401);
  for (const path of ['/', '/relay/status', '/config.json', '/fmi/odata/v4'])
    expect(await ring('', { method: 'GET', body: null }, path)).toBe(404);
});

test('a ring over the limit is refused, and does not jam those behind it', async () => {
  const { file, receiver, changeQuietly } = await ringable();
  changeQuietly(1);
  file.enqueue(file.data.webhooks[0], { operation: 'UPDATE', rowIDs: Array(50_000).fill(1) });
  await eventually(receiver.story).toEqual(['updated 1']);
  file.update('Items', 2, { Name: 'Behind it' });
  await eventually(receiver.story).toEqual(['updated 1', 'updated 2']);
  await eventually(() => file.webhooks().map(({ queue }) => queue.length)).toEqual([0]);
});

test('a server without webhooks is served by sweeps', async () => {
  const { file, receiver, api, create } = await relayScene({
    sandbox: { profile: 'too-old' },
    relay: { sweepEvery: 0.1 },
  });
  await create();
  expect((await api.status()).doorbells[0].trouble?.cause).toContain('too old');
  file.remove('Items', 1);
  await eventually(receiver.story).toEqual(['deleted 1']);
});
