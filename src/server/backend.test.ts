import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { afterAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { serveStub } from '../testing/app-server.ts';
import { makeCertificate, startUpstream } from '../testing/upstream.ts';

const path = '/fmi/odata/v4';
const upstream = await startUpstream();
beforeEach(() => upstream.reset());
afterAll(() => upstream.close());

async function addressOf(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${Object(server.address()).port}`;
}

test('without a fixed server, each call goes to the one it names', async () => {
  const other = await startUpstream();
  onTestFinished(() => other.close());
  const call = await serveStub();
  await call(path, { headers: { 'x-fm-server': upstream.server, authorization: 'one' } });
  await call(path, { headers: { 'x-fm-server': other.server, authorization: 'two' } });
  expect([upstream, other].map(({ seen }) => seen.map(({ headers }) => headers.authorization))).toEqual([
    ['one'],
    ['two'],
  ]);
});

test.each([
  [undefined, 'names no server'],
  [`http://${upstream.server}`, 'https only'],
  [`me:secret@${upstream.server}`, 'Leave the account and password out'],
  ['not a host', 'not a server address'],
])('refuses the server %s', async (server, cause) => {
  const call = await serveStub();
  const reply = await call(path, { headers: server ? { 'x-fm-server': server } : {} });
  expect([reply.status, reply.json().error]).toEqual([
    400,
    { code: 'proxy-refused', message: expect.stringContaining(cause) },
  ]);
  expect(upstream.seen).toEqual([]);
});

test.each(['/', '/config.json', '/local/inbox', path])('answers %s only under a loopback name', async (target) => {
  const call = await serveStub({ server: upstream.server });
  for (const host of ['rebound.example', 'localhost.rebound.example', '127.0.0.1.rebound.example', 'a@localhost']) {
    expect((await call(target, { headers: { host } })).status).toBe(403);
  }
  expect(upstream.seen).toEqual([]);
  for (const host of ['localhost:9000', '127.0.0.1', '[::1]:9000']) {
    expect((await call(target, { headers: { host } })).status).toBe(200);
  }
});

test('will not listen beyond loopback without a fixed server', async () => {
  await expect(serveStub({ host: '0.0.0.0' })).rejects.toThrow('needs a fixed server');
});

test('refuses a reply over the limit, or cuts it off when it did not state its size', async () => {
  const call = await serveStub({ server: upstream.server, limits: { replyBytes: 2 ** 20 } });
  upstream.answer((response) => response.writeHead(200, { 'content-length': 2 ** 20 + 1 }).flushHeaders());
  const reply = await call(path);
  expect([reply.status, reply.json().error]).toEqual([
    502,
    { code: 'proxy-too-large', message: expect.stringContaining('limit of 1 MB') },
  ]);
  upstream.answer((response) => response.writeHead(200).end(Buffer.alloc(2 ** 20 + 1)));
  await expect(call(path)).rejects.toThrow('aborted');
  upstream.answer((response) => response.writeHead(200).end(Buffer.alloc(2 ** 20)));
  expect((await call(path)).bytes).toHaveLength(2 ** 20);
});

test('names a port that speaks plain HTTP, and one that never finishes the handshake', async () => {
  const call = await serveStub({ limits: { connectMs: 1000 } });
  const messageFrom = async (server: Server) =>
    (await call(path, { headers: { 'x-fm-server': await addressOf(server) } })).json().error.message;
  const plain = createServer((socket) => socket.resume().end('HTTP/1.1 400 Bad Request\r\n\r\n'));
  expect(await messageFrom(plain)).toContain('does not speak HTTPS');
  expect(await messageFrom(createServer((socket) => socket.resume()))).toContain('no connection within');
});

test.each([
  'nonsense\r\n\r\n',
  'HTTP/1.1 000 Zero\r\n\r\n',
  'HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n',
  'HTTP/1.1 200 OK\r\nContent-Type: a\u007fb\r\n\r\n',
])('lives on after the reply %j', async (bytes) => {
  const call = await serveStub({ server: upstream.server });
  upstream.answer((response) => response.socket?.end(bytes));
  expect((await call(path)).json().error.code).toBe('proxy-unreachable');
  upstream.reset();
  expect((await call(path)).text).toBe('ok');
});

test('offers the sandbox, trusts its certificate, and makes it change records', async () => {
  const accounts = [{ database: 'Shop', account: 'a', password: 'b' }];
  const simulate = ({ table }: { table: string }) => {
    if (table !== 'Orders') throw new Error(`No table ${table}.`);
    return { rowId: 7 };
  };
  const { cert } = await makeCertificate();
  const call = await serveStub({ ca: cert, sandbox: { url: `https://${upstream.server}`, accounts, simulate } });
  expect((await call('/config.json')).json()).toEqual({
    serverFixed: false,
    server: null,
    sandbox: { server: upstream.server, accounts },
    inbox: true,
  });
  expect((await call(path, { headers: { 'x-fm-server': upstream.server } })).text).toBe('ok');

  const post = async (table: string, operation: string) => {
    const body = JSON.stringify({ database: 'Shop', table, operation });
    return (await call('/local/sandbox/simulate', { method: 'POST', body })).json();
  };
  expect(await post('Orders', 'add')).toEqual({ rowId: 7 });
  expect((await post('Nothing', 'add')).error.message).toBe('No table Nothing.');
  expect((await post('Orders', 'drop')).error.message).toContain('operation');
});
