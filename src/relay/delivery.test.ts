import { setTimeout as pause } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import { describe, expect, test } from 'vitest';
import { engines } from '../testing/postgres.ts';
import type { Received } from '../testing/relay.ts';
import { eventually, relayScene } from '../testing/relay-scene.ts';
import { defaultTimings } from './jobs/timings.ts';

const verify = (secret: string | undefined, { text, headers }: Received) =>
  new Webhook(secret!).verify(
    text,
    Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)])),
  );

describe.for(engines)('on %s', (engine) => {
  test.for([422, 500])(
    'a record refused with %i holds up no other, and its correction takes its place',
    async (status) => {
      const { file, receiver, api, create, health } = await relayScene({ engine, rows: 40 });
      receiver.answer = ({ event }) => (event.data.record.Amount <= 4 ? { status, body: 'Too\0 small' } : 200);
      await create({ sendExisting: true });
      await eventually(() => receiver.byRowId.size).toBe(36);
      await eventually(health).toMatchObject({
        state: 'failing',
        findings: [{ cause: expect.stringMatching(/ROWID [1-4] has failed/) }],
      });
      file.update('Items', 2, { Amount: 50 });
      await eventually(() => receiver.story().at(-1)).toBe('created 2');
      const { events } = await api.history('items', { record: '1002' });
      expect(events.map(({ type }) => type)).toEqual(['record.created', 'record.created']);
      expect(await api.event('items', events[1].seq)).toMatchObject({
        state: 'superseded',
        outdated: true,
        log: expect.arrayContaining([expect.objectContaining({ status, reply: 'Too\ufffd small' })]),
      });
    },
  );

  test('what runs out of retries is kept, and a replay never puts an old value over a newer one', async () => {
    const { file, receiver, api, create, health } = await relayScene({
      engine,
      relay: { timings: { giveUpAfter: 0 } },
    });
    await create();
    receiver.answer = () => 400;
    file.update('Items', 1, { Name: 'Old' });
    file.update('Items', 2, { Name: 'Only' });
    file.remove('Items', 3);
    await eventually(() => api.failed('items', 'count')).toBe(3);
    expect((await health()).findings).toMatchObject([{ cause: '3 events ran out of retries.' }]);
    await expect(api.delete('items')).rejects.toThrow('3 undelivered events');

    receiver.answer = () => 200;
    file.update('Items', 1, { Name: 'New' });
    file.insert('Items', { id: 1003, Name: 'Took the key' });
    await eventually(() => receiver.accepted).toHaveLength(2);
    expect(await api.failed('items', 'count', Date.now() + 1000)).toBe(0);
    expect(await api.failed('items', 'replay')).toBe(2);
    await eventually(() => receiver.accepted).toHaveLength(5);
    expect([...receiver.byKey.values()].map(({ Name }) => String(Name)).sort()).toEqual([
      'New',
      'Only',
      'Took the key',
    ]);
    expect(
      new Set(receiver.requests.filter(({ text }) => text.includes('Only')).map(({ headers }) => headers['webhook-id']))
        .size,
    ).toBe(1);

    const [old] = (await api.history('items', { state: 'superseded' })).events;
    await expect(api.replay('items', old.seq)).rejects.toThrow('old value');
    await api.replay('items', old.seq, true);
    await eventually(() => receiver.byRowId.get(1).Name).toBe('Old');
  });

  test('the history filters and pages, and prunes only what is delivered', async () => {
    const { file, receiver, api, create, restart } = await relayScene({
      engine,
      relay: { timings: { giveUpAfter: 0 } },
    });
    receiver.answer = ({ event }) => (event.data.rowId === 5 ? 400 : 200);
    await create({ sendExisting: true });
    await eventually(async () => (await api.get('items')).pending).toBe(0);
    await api.setPaused('items', true);
    const since = Date.now();
    file.remove('Items', 1);
    const rowIds = async (query = {}) => (await api.history('items', query)).events.map(({ rowId }) => rowId);
    await eventually(rowIds).toEqual([1, 5, 4, 3, 2, 1]);
    expect(await rowIds({ state: 'failed' })).toEqual([5]);
    expect(await rowIds({ type: 'record.deleted' })).toEqual([1]);
    expect(await rowIds({ record: '3' })).toEqual([3]);
    expect(await rowIds({ since })).toEqual([1]);
    expect(
      await rowIds({ until: since - 1, limit: 2, before: (await api.history('items', { limit: 3 })).next }),
    ).toEqual([3, 2]);
    await restart(undefined, { keepDays: 1e-8 });
    await eventually(rowIds).toEqual([1, 5]);
  });
});

test('deliveries verify with the standardwebhooks library, under both secrets while one is rotated', async () => {
  const { file, receiver, api, create } = await relayScene();
  const first = (await create({ name: 'Items to ERP' })).definition.to.secret;
  file.update('Items', 1, { Name: 'Signé' });
  await eventually(() => receiver.accepted).toHaveLength(1);
  const second = (await api.rotateSecret('items')).definition.to.secret;
  await api.sendTest('items');
  await eventually(receiver.story).toEqual(['updated 1', 'test']);
  const [before, after] = receiver.accepted;
  expect(verify(first, before)).toEqual(before.event);
  expect(() => verify(second, before)).toThrow('No matching signature');
  expect([verify(first, after), verify(second, after)]).toEqual([after.event, after.event]);
  expect(before.headers).toMatchObject({ 'x-webhook-key': 'items', 'x-webhook-name': 'Items%20to%20ERP' });
});

test('the history shows the request and the start of the reply, without secrets', async () => {
  const { receiver, api, create } = await relayScene();
  receiver.answer = ({ headers, path }) => ({
    status: 401,
    body: `${headers.authorization} ${path} ${'x'.repeat(1e6)}`,
  });
  await create({
    to: { url: `${receiver.url}/hook?token=query-secret`, headers: { Authorization: 'Bearer header-secret' } },
  });
  const seq = await api.sendTest('items');
  await eventually(async () => (await api.event('items', seq)).state).toBe('failed');
  const { log } = await api.event('items', seq);
  expect(log).toMatchObject([
    { status: 401, summary: 'HTTP 401 Unauthorized', request: expect.stringContaining('webhook-signature: v1,') },
  ]);
  expect(log[0].reply).toHaveLength(2000);
  expect(JSON.stringify(log)).not.toMatch(/query-secret|header-secret/);
  expect((await api.get('items')).failed).toBe(0);
});

test('a login in the URL stays out of the history, in whatever form the receiver repeats it', async () => {
  const { receiver, api, create } = await relayScene();
  const login = 'shop:pass/word';
  receiver.answer = ({ headers }) => ({ status: 401, body: `${headers.authorization} is ${login}` });
  await create({ to: { url: receiver.url.replace('//', '//shop:pass%2Fword@') } });
  const seq = await api.sendTest('items');
  await eventually(async () => (await api.event('items', seq)).log).toMatchObject([{ status: 401 }]);
  expect(receiver.requests[0].headers.authorization).toBe(`Basic ${btoa(login)}`);
  const history = JSON.stringify(await api.event('items', seq));
  for (const secret of [btoa(login), 'pass/word', 'pass%2Fword']) expect(history).not.toContain(secret);
});

test('a test event does not wait behind the backlog of a receiver that is down', async () => {
  const { receiver, api, create } = await relayScene({ rows: 300, relay: { timings: { probes: [150] } } });
  receiver.answer = () => 'reset';
  await create({ sendExisting: true });
  const seq = await api.sendTest('items');
  await eventually(async () => (await api.event('items', seq)).state).toBe('failed');
});

test('retries follow the stated schedule, with the same id', async () => {
  expect(defaultTimings.retries.map((ms) => ms / 1000)).toEqual([1, 5, 30, 120, 600, 1800]);
  const { file, receiver, api, create } = await relayScene({ relay: { timings: { retries: [50, 600_000] } } });
  await create();
  receiver.answer = () => ({ status: 307, headers: { Location: '/elsewhere' } });
  file.update('Items', 1, { Name: 'Redirected' });
  await eventually(async () => (await api.get('items')).retrying?.attempts).toBe(2);
  const [first, second] = receiver.requests;
  expect(receiver.requests.map(({ path, headers }) => [path, headers['webhook-id']])).toEqual(
    Array.from({ length: 2 }, () => ['/hook', first.headers['webhook-id']]),
  );
  expect(second.at - first.at).toBeGreaterThanOrEqual(50);
  const [{ dueAt }] = (await api.history('items')).events;
  expect((dueAt - second.at) / 600_000).toSatisfy((share: number) => share >= 1 && share < 1.25);
});

test.for(['reset', 503] as const)(
  'a receiver that is down (%s) is probed, and gets its backlog once it answers',
  async (down) => {
    const { receiver, api, create, health } = await relayScene({
      rows: 300,
      relay: { timings: { retries: [600_000], probes: [150] } },
    });
    receiver.answer = () => down;
    const startedAt = Date.now();
    await create({ sendExisting: true });
    await eventually(() => receiver.requests.length).toBeGreaterThan(12);
    expect(receiver.requests.length).toBeLessThanOrEqual(11 + (Date.now() - startedAt) / 150);
    expect((await health()).findings).toMatchObject([{ cause: expect.stringContaining('The receiver is down') }]);
    receiver.answer = () => 200;
    await eventually(() => receiver.byRowId.size).toBe(300);
    await eventually(() => api.get('items')).toMatchObject({ pending: 0, sending: { outage: null } });
  },
);

test('Retry-After holds back every event', async () => {
  const { receiver, create } = await relayScene();
  receiver.answer = () => (receiver.requests.length === 1 ? { status: 429, headers: { 'Retry-After': '1' } } : 200);
  await create({ sendExisting: true, parallel: 1 });
  await eventually(() => receiver.byRowId.size).toBe(5);
  expect(receiver.requests[1].at - receiver.requests[0].at).toBeGreaterThanOrEqual(1000);
});

test('a receiver that never answers is given up on, and tried again', async () => {
  const { receiver, api, create } = await relayScene({ rows: 1, relay: { timings: { deliveryTimeout: 300 } } });
  receiver.answer = () => (receiver.requests.length === 1 ? new Promise(() => undefined) : 200);
  await create({ sendExisting: true });
  await eventually(async () => (await api.history('items')).events[0].state).toBe('delivered');
  expect((await api.event('items', 1)).log.at(-1)).toMatchObject({ status: null, summary: 'No answer within 0.3 s.' });
});

test('410 pauses the webhook, and its events go to the corrected address on resuming', async () => {
  const { file, receiver, api, create, definition, health } = await relayScene();
  await create();
  receiver.answer = ({ path }) => (path === '/hook' ? 410 : 200);
  file.update('Items', 1, { Name: 'First' });
  await eventually(health).toMatchObject({ findings: [{ kind: 'gone' }] });
  file.update('Items', 1, { Name: 'Second' });
  await eventually(async () => (await api.get('items')).pending).toBe(2);
  await api.update(definition({ to: { url: `${receiver.url}/moved` } }));
  await api.setPaused('items', false);
  await eventually(() => receiver.requests.map(({ path, event }) => `${path} ${event.data.record.Name}`)).toEqual([
    '/hook First',
    '/moved First',
    '/moved Second',
  ]);
});

test('records go in parallel up to the limit, and one record’s events one at a time', async () => {
  const { file, receiver, api, create } = await relayScene({ rows: 12 });
  await create({ parallel: 3 });
  await api.setPaused('items', true);
  for (const round of [1, 2]) {
    for (const rowId of file.rowIds('Items')) file.update('Items', rowId, { Amount: -round });
    await eventually(async () => (await api.get('items')).pending).toBe(12 * round);
  }
  const underWay: number[] = [];
  const seen: number[][] = [];
  receiver.answer = async ({ event }) => {
    seen.push([...underWay, event.data.rowId]);
    underWay.push(event.data.rowId);
    await pause(30);
    underWay.splice(underWay.indexOf(event.data.rowId), 1);
    return 200;
  };
  await api.setPaused('items', false);
  await eventually(() => receiver.accepted).toHaveLength(24);
  expect(Math.max(...seen.map((rowIds) => rowIds.length))).toBe(3);
  expect(seen.filter((rowIds) => new Set(rowIds).size < rowIds.length)).toEqual([]);
  expect([...receiver.byRowId.values()].map(({ Amount }) => Amount)).toEqual(Array(12).fill(-2));
});
