import { expect, onTestFinished, test } from 'vitest';
import { serveStub } from '../testing/app-server.ts';
import { freePort, send } from '../testing/http.ts';
import { inboxSchema } from '../webhooks/server-api/local-api.ts';
import { startInbox } from './inbox.ts';

async function setUp(options?: Parameters<typeof serveStub>[0]) {
  const call = await serveStub(options);
  const read = async (query = '') => inboxSchema.parse((await call(`/local/inbox${query}`)).json());
  const { url, limits } = await read();
  const deliver = (body: string, suffix = '') =>
    fetch(url + suffix, { method: 'POST', body, headers: { 'X-Secret': 'abc' } });
  const setReply = (reply: unknown) => call('/local/inbox/reply', { method: 'PUT', body: JSON.stringify(reply) });
  return { call, read, deliver, setReply, url: new URL(url), limits };
}

test('keeps deliveries newest first, gives only newer ones on request, and empties', async () => {
  const { call, read, deliver } = await setUp();
  await deliver('first');
  await deliver('{"Café":1}', '/tag?x=1');
  expect(await read()).toMatchObject({
    loopbackOnly: true,
    deliveries: [
      { id: 2, method: 'POST', path: '/tag?x=1', body: '{"Café":1}', headers: { 'x-secret': 'abc' }, status: 200 },
      { id: 1, path: '', body: 'first', truncated: false },
    ],
  });
  const ids = async (query: string) => (await read(query)).deliveries.map(({ id }) => id);
  expect([await ids('?after=1'), await ids('?after=2'), await ids('?after=50')]).toEqual([[2], [], [2, 1]]);
  expect((await call('/local/inbox?after=x')).status).toBe(400);

  expect((await call('/local/inbox/deliveries', { method: 'DELETE' })).status).toBe(204);
  await deliver('third');
  expect(await ids('')).toEqual([3]);
});

test('its port serves nothing but the secret path, which differs each time', async () => {
  const { read, url } = await setUp();
  const { pathname: other } = (await setUp()).url;
  for (const path of ['/', '/local/inbox', '/fmi/odata/v4', other, `${url.pathname}0`, url.pathname.slice(0, -1)]) {
    expect(await send(url.origin, path)).toMatchObject({ status: 404, text: '' });
  }
  expect((await read()).deliveries).toEqual([]);
  expect(url.pathname).toMatch(/^\/[\da-f]{32}$/);
});

test('answers with the chosen status, and shows a delivery while it delays the answer', async () => {
  const { read, deliver, setReply } = await setUp();
  await setReply({ status: 503, delayMs: 120_000 });
  let answered = false;
  deliver('slow').then(
    () => (answered = true),
    () => {},
  );
  await expect.poll(async () => (await read()).deliveries, { timeout: 10_000 }).toMatchObject([{ status: 503 }]);
  await setReply({ status: 410, delayMs: 0 });
  expect((await deliver('quick')).status).toBe(410);
  expect(answered).toBe(false);
});

test.each([
  [{ status: 101, delayMs: 0 }, 'status'],
  [{ status: 200, delayMs: 1e9 }, 'delayMs'],
  [null, 'body'],
  ['x'.repeat(70_000), '64 KB'],
])('refuses a bad reply setting, naming the cause (%#)', async (reply, cause) => {
  const { read, setReply } = await setUp();
  expect((await setReply(reply)).json().error.message).toContain(cause);
  expect((await read()).reply).toEqual({ status: 200, delayMs: 0 });
});

test('is bounded in count and size, and never cuts a character in two', async () => {
  const { read, deliver, limits } = await setUp();
  for (let count = 0; count < limits.count; count++) await deliver('small');
  expect((await deliver(`x${'é'.repeat(limits.bodyBytes * 2)}`)).status).toBe(200);
  const { deliveries } = await read();
  expect([deliveries.length, deliveries.at(-1)?.id]).toEqual([limits.count, 2]);
  expect(deliveries[0]).toMatchObject({ truncated: true, body: `x${'é'.repeat(limits.bodyBytes / 2 - 1)}` });
});

test('cannot be read or changed by another site', async () => {
  const { call } = await setUp();
  const headers = { origin: 'https://other.example' };
  expect((await call('/local/inbox', { headers })).status).toBe(403);
  expect((await call('/local/inbox/deliveries', { method: 'DELETE', headers })).status).toBe(403);
});

test('listens on the chosen port, and says so when it is taken', async () => {
  const port = await freePort();
  const inbox = await startInbox({ port });
  onTestFinished(() => inbox.close());
  expect(inbox.read(0).url).toContain(`http://127.0.0.1:${port}/`);
  await expect(startInbox({ port })).rejects.toThrow(`Port ${port} is already in use`);
});

test('gives a fixed answer below /answer, whatever it is set to', async () => {
  const { read, deliver, setReply } = await setUp();
  await setReply({ status: 404, delayMs: 0 });
  const statusAt = async (path: string) => (await deliver('x', path)).status;
  expect([await statusAt('/answer/200/a'), await statusAt('/answer/500'), await statusAt('/answer/5000')]).toEqual([
    200, 500, 404,
  ]);
  await expect(deliver('x', '/answer/hang-up/a')).rejects.toThrow('fetch failed');
  expect((await read()).deliveries[0]).toMatchObject({ path: '/answer/hang-up/a', status: 0 });
});
