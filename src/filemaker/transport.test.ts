import { expect, test } from 'vitest';
import { replying } from '../testing/replying.ts';

const spec = { table: 't', url: 'https://a.invalid', select: '', filter: '', headers: {}, notifySchemaChanges: false };
const fault = (code) => JSON.stringify({ error: { code, message: 'Its own words' } });
const down = () => Promise.reject(new TypeError('fetch failed'));
const silent = (_, { signal }) => new Promise((_resolve, reject) => signal.addEventListener('abort', reject));

test.each([
  [401, fault('212'), 'credentials'],
  [401, '', 'credentials'],
  [501, fault('9'), 'privilege'],
  [501, fault('802'), 'closed'],
  [200, fault('8309'), 'field'],
  [500, fault(303), 'schema-locked'],
  [500, fault('12345'), 'server'],
  [400, '<?xml version="1.0"?><m:error><m:code>-1002</m:code><m:message>x</m:message></m:error>', 'syntax'],
  [502, '<html><title>Bad Gateway</title></html>', 'odata-off'],
  [200, '<!doctype html><html><title>Guest Wi-Fi</title></html>', 'html'],
  [404, '<html>Not found</html>', 'html'],
  [414, '', 'too-large'],
  [302, '', 'proxy'],
  [200, '{"value":[{"name":"Sh', 'bad-reply'],
  [200, '{"value":[{"title":"Shop"}]}', 'bad-reply'],
  [200, '', 'bad-reply'],
])('HTTP %i with %s is the error %s', async (status, body, kind) => {
  const { client } = replying(() => new Response(body, { status }));
  await expect(client.databaseNames()).rejects.toMatchObject({ name: 'FileMakerError', kind });
});

test('each code of the contract has a cause of its own, and none reads as an old server', async () => {
  const codes = [-1006, -1019, -1064, 9, 211, 212, 214, 303, 501, 502, 802, 812, 953, 8309, 12345];
  const errors = [];
  for (const code of codes) {
    const { database } = replying(() => new Response(fault(String(code)), { status: 501 }));
    errors.push(await database.webhooks.list().catch((error) => error));
  }
  expect(errors.map(({ code }) => Number(code))).toEqual(codes);
  expect(new Set(errors.map(({ message }) => message)).size).toBe(codes.length);
  expect(errors.filter(({ kind }) => kind === 'too-old')).toEqual([]);
  expect(errors.at(-1)).toMatchObject({ kind: 'server', detail: 'Its own words' });
});

test.each([
  [401, fault('12345'), 'credentials', 'The server refused the login.'],
  [401, '{"messages":[{"code":"9","text":"Its own words"}]}', 'credentials', 'The server refused the login.'],
  [403, '{"messages":[{"code":"9","text":"Its own words"}]}', 'server', 'OttoFMS refused the request.'],
])('HTTP %i with %s gets no guessed cause', async (status, body, kind, message) => {
  const { client } = replying(() => new Response(body, { status }));
  await expect(client.databaseNames()).rejects.toMatchObject({ kind, message, detail: 'Its own words' });
});

test('a locked account is not tried again in another charset', async () => {
  const login = { mode: 'account', account: 'a', password: 'crème' } as const;
  const { client, calls } = replying(() => new Response(fault('214'), { status: 401 }), { credentials: () => login });
  await expect(client.databaseNames()).rejects.toMatchObject({ code: '214' });
  expect(calls).toHaveLength(1);
});

test.each([
  {},
  { value: [] },
  { status: 'ok' },
  { status: 'UP' },
  { message: 'Hello' },
  { status: 'MAINTENANCE', message: 'Back soon' },
  [],
  null,
])('the reply %j is not an empty list of webhooks', async (reply) => {
  await expect(replying(() => reply).database.webhooks.list()).rejects.toMatchObject({ kind: 'bad-reply' });
});

test.each([
  { status: 'ACTIVE' },
  { Status: 'PAUSED' },
  { webhooks: [] },
  { WebHook: null },
  { status: 'x', webhooks: {} },
])('the reply %j is an empty list of webhooks', async (reply) =>
  expect((await replying(() => reply).database.webhooks.list()).webhooks).toEqual([]),
);

test('where a person can cancel, a slow read runs on, and a write still times out', async () => {
  const slow = new Set();
  const onSlowRead = (read) => {
    slow.add(read);
    return () => slow.delete(read);
  };
  const { client, database } = replying(silent, { timeoutMs: 5, onSlowRead });
  const names = client.databaseNames();
  await expect(database.webhooks.add(spec)).rejects.toMatchObject({ kind: 'timeout' });
  expect(slow.size).toBe(1);
  for (const read of slow) read.cancel();
  await expect(names).rejects.toMatchObject({ kind: 'cancelled' });
  expect(slow.size).toBe(0);
});

test('a read is tried again, and a POST is not', async () => {
  const flaky = replying(() => (flaky.calls.length < 3 ? down() : { value: [{ name: 'Shop' }] }));
  expect(await flaky.client.databaseNames()).toEqual(['Shop']);

  const { database, calls } = replying(down);
  await expect(database.webhooks.add(spec)).rejects.toMatchObject({ kind: 'unreachable' });
  await expect(database.webhooks.delete({ id: 1 })).rejects.toMatchObject({ kind: 'unreachable' });
  await expect(database.webhooks.invoke({ id: 1 }, [1])).rejects.toMatchObject({ kind: 'unreachable' });
  expect(calls).toHaveLength(3);
});

test('a refused password is sent once', async () => {
  const { client, calls } = replying(() => new Response(fault('212'), { status: 401 }));
  await expect(client.databaseNames()).rejects.toMatchObject({ kind: 'credentials' });
  expect(calls).toHaveLength(1);
});

test('a silent server times out, and a call can be cancelled', async () => {
  await expect(replying(silent, { timeoutMs: 5 }).client.databaseNames()).rejects.toMatchObject({ kind: 'timeout' });
  const controller = new AbortController();
  const names = replying(silent).client.databaseNames(controller.signal);
  controller.abort();
  await expect(names).rejects.toMatchObject({ kind: 'cancelled' });
});

test.each([[[]], [[0]], [[-1]], [[1.5]], [[3, Number.NaN]]])(
  'Invoke with the row ids %j is never sent',
  async (ids) => {
    const { database, calls } = replying(() => ({}));
    await expect(database.webhooks.invoke({ id: 1 }, ids)).rejects.toMatchObject({ kind: 'input' });
    expect(calls).toEqual([]);
  },
);

test.each([
  [
    { mode: 'account', account: 'ünï', password: '密' },
    '/fmi/odata/v4',
    `Basic ${Buffer.from('ünï:密').toString('base64')}`,
  ],
  [{ mode: 'otto', key: ' dk_1\n' }, '/otto/fmi/odata/v4', 'Bearer dk_1'],
  [{ mode: 'claris', token: 'FMID abc' }, '/fmi/odata/v4', 'FMID abc'],
])('signs in with %j', async (credentials, url, Authorization) => {
  const { client, calls } = replying(() => ({ value: [] }), { credentials: () => credentials });
  await client.databaseNames();
  expect(calls).toMatchObject([{ url, init: { redirect: 'manual', headers: { Authorization } } }]);
});

test('a next link is followed on our own server, whatever host it names', async () => {
  const { database, calls } = replying((url) =>
    url.includes('skiptoken')
      ? { value: [{ ROWID: 2 }] }
      : { value: [{ ROWID: 1 }], '@odata.nextLink': 'https://elsewhere.invalid/x/Other?$skiptoken=s1' },
  );
  expect(await database.records.rowIds('Orders', { top: 5 })).toEqual([1, 2]);
  expect(calls[1].url).toBe('/fmi/odata/v4/Shop/Orders?$skiptoken=s1');
});

test('unknown keys and values are tolerated, but a list under an unknown key is not an empty list', async () => {
  const entry = { operation: 'MERGE', rowIDs: ['7'], status: 'PARKED', extra: 1 };
  const item = {
    webhookID: '3',
    webhook: 'https://a.invalid',
    tableName: 'T',
    colour: 'red',
    pendingOperations: [entry],
  };
  expect(
    await replying(() => ({ status: 'PAUSED', webhooks: [item], more: {} })).database.webhooks.list(),
  ).toMatchObject({
    status: 'PAUSED',
    webhooks: [{ id: 3, queue: [{ operation: 'MERGE', rowIds: [7], status: 'PARKED', attempts: 0 }] }],
  });
  await expect(replying(() => ({ hooks: [item] })).database.webhooks.list()).rejects.toMatchObject({
    kind: 'bad-reply',
  });
});
