import { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { hostname } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { isFromThisMachine, refuseForeignHost } from './guards.ts';
import { startInbox } from './inbox.ts';
import { localRoutes } from './local-routes.ts';

// Made by hand, because tests listen on loopback only.
function request(host: string, remoteAddress = '192.0.2.7') {
  const socket = Object.defineProperty(new Socket(), 'remoteAddress', { value: remoteAddress });
  return Object.assign(new IncomingMessage(socket), { headers: { host } });
}

test.each([
  ['0.0.0.0', '192.0.2.1:5180', true],
  ['::', '[2001:db8::1]:5180', true],
  ['0.0.0.0', `${hostname()}:5180`, true],
  ['Tools.example', 'tools.example:5180', true],
  ['0.0.0.0', 'rebound.example:5180', false],
  ['0.0.0.0', '', false],
  ['127.0.0.1', '192.0.2.1:5180', false],
])('listening on %s, the Host "%s" is let in: %s', (listenHost, host, allowed) => {
  expect(refuseForeignHost(request(host), listenHost) === undefined).toBe(allowed);
});

test.each([
  ['localhost:5180', '127.0.0.1', true],
  ['localhost:5180', '::1', true],
  ['127.0.0.1:5180', '::ffff:127.0.0.1', true],
  ['localhost:5180', '192.0.2.7', false],
  ['tools.example', '127.0.0.1', false],
])('Host %s from %s is from this machine: %s', (host, address, local) => {
  expect(isFromThisMachine(request(host, address))).toBe(local);
});

test('a visitor from another machine is told of no inbox, and cannot read it', async () => {
  const inbox = await startInbox();
  onTestFinished(() => inbox.close());
  const routes = localRoutes({ server: 'fms.example.com', sandbox: undefined, inbox });
  const incoming = request('192.0.2.1:5180');
  const call = (path: string, method = 'GET') => routes.request(path, { method }, { incoming });
  expect(await (await call('/config.json')).json()).toMatchObject({ inbox: false });
  expect((await call('/local/inbox')).status).toBe(403);
  expect((await call('/local/inbox/reply', 'PUT')).status).toBe(403);
  expect((await call('/local/inbox/deliveries', 'DELETE')).status).toBe(403);
});
