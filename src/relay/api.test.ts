import type { LookupFunction } from 'node:net';
import { expect, test } from 'vitest';
import type { Credentials } from '../filemaker/credentials.ts';
import { FileMakerError, type ErrorKind } from '../filemaker/errors.ts';
import { adminLogin } from '../testing/relay.ts';
import { eventually, relayScene } from '../testing/relay-scene.ts';
import { Access } from './api/access.ts';
import { addressProblem, guardedLookup } from './send/address-guard.ts';

const basic = (login: string) => `Basic ${Buffer.from(login).toString('base64')}`;

test('only the relay’s own account and the named admins reach the API, each with its own password', async () => {
  const { app, sandbox, create } = await relayScene({ relay: { admins: ['OPS', 'stranger'] } });
  await create();
  const statusFor = async (Authorization: string, method = 'GET', path = 'status') =>
    (await fetch(`${app.url}relay/${path}`, { method, headers: Authorization ? { Authorization } : {} })).status;
  const logins = ['admin:admin', 'Ops:ops-password', 'ops:admin', 'admin:', 'stranger:any', 'clerk:clerk-password'];
  expect(await Promise.all(logins.map((login) => statusFor(basic(login))))).toEqual([200, 200, 401, 401, 401, 403]);
  expect(await statusFor(`Bearer ${sandbox.ottoKey}`)).toBe(403);
  for (const [method, path] of [
    ['GET', 'status'],
    ['GET', 'webhooks/items/events'],
    ['POST', 'webhooks/items/pause'],
    ['DELETE', 'webhooks/items'],
    ['POST', 'check'],
    ['GET', 'unknown'],
  ])
    expect(await statusFor('', method, path)).toBe(401);
  const foreign = await fetch(`${app.url}relay/status`, {
    headers: { Authorization: basic('admin:admin'), Origin: 'https://example.com' },
  });
  expect(foreign.status).toBe(403);
  const own = await fetch(`${app.url}relay/status`, { headers: { Authorization: basic('admin:admin') } });
  expect(own.headers.get('Cache-Control')).toBe('no-store');
});

function guardedDoor() {
  const door: { now: number; asked: number; password: string; outage?: ErrorKind | 'hang' } = {
    now: 0,
    asked: 0,
    password: 'admin',
  };
  const prove = async (login: Credentials) => {
    door.asked += 1;
    if (door.outage === 'hang') await new Promise(() => undefined);
    else if (door.outage) throw new FileMakerError(door.outage);
    if (login.mode !== 'account' || login.password !== door.password) throw new FileMakerError('credentials');
  };
  const access = new Access({ own: adminLogin, admins: [], prove, now: () => door.now, patienceMs: 10 });
  const knock = (password: string) =>
    access.admit(basic(`admin:${password}`)).then(
      () => 200,
      (error) => error.status,
    );
  return { door, knock };
}

test('guessing passwords through the API cannot lock the relay’s account, nor shut out a proven login', async () => {
  const { door, knock } = guardedDoor();
  await knock('admin');
  expect(await Promise.all(['a', 'b', 'c', 'd', 'e', 'f'].map(knock))).toEqual([401, 401, 401, 401, 429, 429]);
  expect(door.asked).toBe(5);
  door.now = 120_000;
  expect(await knock('admin')).toBe(200);
});

test('a password that is tried in two charsets counts as two', async () => {
  const { knock } = guardedDoor();
  expect(await Promise.all(['a', 'é', 'è', 'b', 'c'].map(knock))).toEqual([401, 401, 429, 401, 429]);
});

test('a server that hangs does not hold up a login that was proven', async () => {
  const { door, knock } = guardedDoor();
  await knock('admin');
  Object.assign(door, { now: 120_000, outage: 'hang' });
  expect(await Promise.all(['admin', 'admin', 'admin'].map(knock))).toEqual([200, 200, 200]);
  expect(door.asked).toBe(2);
});

const outages = ['unreachable', 'capacity', 'transfer-limit', 'certificate', 'server', 'bad-reply'] as const;

test.for(outages)('a proof lasts a minute, and an hour while FileMaker cannot tell (%s)', async (outage) => {
  const { door, knock } = guardedDoor();
  await knock('admin');
  Object.assign(door, { now: 1_800_000, outage });
  expect([await knock('admin'), await knock('other')]).toEqual([200, 503]);
  door.now = 3_600_001;
  expect(await knock('admin')).toBe(503);
  door.outage = undefined;
  await knock('admin');
  Object.assign(door, { now: door.now + 60_000, password: 'changed' });
  expect(await knock('admin')).toBe(401);
});

test('bad input is refused with its cause, and saves nothing', async () => {
  const { app, api, definition, receiver } = await relayScene();
  const { url } = receiver;
  const cases = [
    [{ table: 'Nope' }, 'no table named Nope'],
    [{ select: ['Nmae'] }, 'Nmae'],
    [{ filter: 'Amount gt' }, /./],
    [{ filter: Array.from({ length: 100 }, (_, n) => `Amount eq ${n}`).join(' or ') }, 'too long for a URL'],
    [{ key: '../status' }, 'A key takes'],
    [{ parallel: 0 }, 'parallel'],
    [{ to: { url: 'erp.example.com/hook' } }, 'must start with https://'],
    [{ to: {} }, 'has a url, a script or a mirror'],
    [{ to: { mirror: 'warehouse' } }, /table: .*expected string/],
    [{ to: { url, secert: 'x' } }, 'secert'],
    [{ to: { url, secret: 'whsec_c2hvcnQ=' } }, '24 to 64 bytes'],
    [{ to: { url, headers: { 'Webhook-Signature': 'x' } } }, 'set by the relay'],
    [{ to: { url, headers: { Token: 'a\r\nb' } } }, 'line breaks'],
  ] as const;
  for (const [changes, cause] of cases)
    await expect(api.create(definition(structuredClone<any>(changes)))).rejects.toThrow(cause);
  const post = (body: string) =>
    fetch(`${app.url}relay/webhooks`, { method: 'POST', body, headers: { Authorization: basic('admin:admin') } });
  expect([(await post('{')).status, (await post(' '.repeat(2 ** 20 + 1))).status]).toEqual([400, 413]);
  expect((await api.status()).webhooks).toEqual([]);
});

test('an edit keeps the key and the secret, sends what now differs, and does not overwrite another’s', async () => {
  const { receiver, api, create, definition } = await relayScene({ rows: 3 });
  const created = await create({ filter: 'Amount le 2' });
  await expect(api.create(definition())).rejects.toThrow('already has the key items');
  const edited = await api.update(definition({ filter: 'Amount ge 2' }), created.revision);
  expect(edited.definition.to).toEqual(created.definition.to);
  await eventually(() => receiver.story().sort()).toEqual(['created 3', 'deleted 1']);
  await expect(api.update(definition(), created.revision)).rejects.toThrow('Someone else has edited');
  await api.sendRows('items', [1, 2]);
  await eventually(() => receiver.story().slice(2)).toEqual(['updated 2']);
});

test.for([
  ['http://169.254.169.254/', true],
  ['http://2852039166/', true],
  ['http://0xa9.0xfe.1.1/', true],
  ['http://[fe80::1]/', true],
  ['http://[::ffff:169.254.0.1]/', true],
  ['http://[64:ff9b::169.254.0.1]/', true],
  ['http://127.0.0.1/', false],
  ['http://10.1.2.3/', false],
  ['http://192.168.0.9/', false],
  ['http://[::1]/', false],
  ['https://erp.example.com/', false],
] as const)('the address guard on %s refuses: %s', ([url, isRefused]) => {
  expect(addressProblem(new URL(url).hostname) !== undefined).toBe(isRefused);
});

test('the address guard judges every address that a name resolves to', async () => {
  const judge = (...addresses: string[]) => {
    const resolve: LookupFunction = (_name, _options, done) =>
      done(
        null,
        addresses.map((address) => ({ address, family: 4 })),
      );
    return new Promise((done) =>
      guardedLookup(resolve)('erp.example.com', { all: true }, (error) => done(error?.message)),
    );
  };
  expect(await judge('10.0.0.1')).toBeUndefined();
  expect(await judge('10.0.0.1', '169.254.1.1')).toContain('link-local');
});

test('a read of the schema that hangs does not hold up a stop', async () => {
  const { sandbox, api, create, relay } = await relayScene({ relay: { timings: { grace: 20 } } });
  await create();
  let isHanging = false;
  sandbox.intercept(({ url }) => (url.includes('$metadata') ? ((isHanging = true), 'hang') : undefined));
  await api.sweep('items');
  await eventually(() => isHanging).toBe(true);
  await expect(relay().close()).resolves.toBeUndefined();
});
