import { describe, expect, it } from 'vitest';
import { basic, outcome, rawSandbox } from '../../testing/raw-sandbox.ts';

const names = (reply) => reply.json.value.map((item) => item.name);
const gestion = basic('gestion', 'crème brûlée');

describe('signing in', () => {
  it('checks the accounts of each file', async () => {
    const { get, sandbox } = await rawSandbox();
    expect(sandbox.accounts).toEqual([
      { database: 'Shop', account: 'admin', password: 'admin' },
      { database: 'Équipe Café', account: 'gestion', password: 'crème brûlée' },
    ]);
    expect(names(await get('Shop'))).toContain('Order Lines');
    expect(names(await get('Équipe Café.fmp12', gestion))).toEqual(['Employés à bord', 'Horaires']);
    const refused = await get('Équipe Café');
    expect(outcome(refused)).toEqual([401, '212']);
    expect(refused.headers['www-authenticate']).toMatch(/^Basic/);
    expect(refused.headers['set-cookie']).toHaveLength(1);
    expect(outcome(await get('Shop', basic('clerk', 'clerk')))).toEqual([501, '9']);
    expect(outcome(await get('Shop', { Authorization: '' }))).toEqual([401, '212']);
  });

  it.each([
    ['all', ['Shop', 'Équipe Café'], 401],
    ['own', ['Shop'], 401],
    ['unchecked', ['Shop', 'Équipe Café'], 200],
  ] as const)('lists %s files at the root', async (rootLists, listed, withWrongPassword) => {
    const { get } = await rawSandbox({ quirks: { rootLists } });
    const reply = await get('/fmi/odata/v4');
    expect(names(reply)).toEqual(listed);
    expect(reply.json.value[0].kind).toBe('EntityContainer');
    expect((await get('', basic('admin', 'wrong'))).status).toBe(withWrongPassword);
  });

  it.each([
    ['utf8', 'latin1'],
    ['latin1', 'utf8'],
  ] as const)('reads a password as %s only', async (basicCharset, other) => {
    const { get } = await rawSandbox({ quirks: { basicCharset } });
    expect((await get('Équipe Café', basic('gestion', 'crème brûlée', basicCharset))).status).toBe(200);
    expect((await get('Équipe Café', basic('gestion', 'crème brûlée', other))).status).toBe(401);
  });

  it('takes an OttoFMS key under /otto and a Claris ID token elsewhere', async () => {
    const { get, sandbox } = await rawSandbox();
    const key = { Authorization: `Bearer ${sandbox.ottoKey}` };
    expect((await get('/otto/fmi/odata/v4/Shop', key)).json.value[0].url).toBe(
      `${sandbox.url}/fmi/odata/v4/Shop/Orders`,
    );
    expect((await get('Shop', key)).status).toBe(401);
    expect((await get('/otto/fmi/odata/v4/Shop')).status).toBe(401);
    expect((await get('/otto/fmi/odata/v4/Shop', { Authorization: 'Bearer dk_other' })).status).toBe(401);
    expect((await get('Shop', { Authorization: `FMID ${sandbox.clarisToken}` })).status).toBe(200);
    expect((await get('Shop', { Authorization: 'FMID expired' })).status).toBe(401);
  });

  it('follows a changed password, a locked schema, a closed file and OData being off', async () => {
    const { get, shop, sandbox } = await rawSandbox();
    expect(outcome(await get('shop'))).toEqual([501, '802']);
    shop.setSchemaLocked(true);
    expect(outcome(await get('Shop/Webhook.GetAll'))).toEqual([500, '303']);
    shop.setSchemaLocked(false);
    shop.setPassword('admin', 'a:b');
    expect((await get('Shop')).status).toBe(401);
    expect((await get('Shop', basic('admin', 'a:b'))).status).toBe(200);
    shop.setOpen(false);
    expect(outcome(await get('Shop'))).toEqual([501, '802']);
    expect(names(await get('', gestion))).toEqual(['Équipe Café']);
    sandbox.setODataEnabled(false);
    expect(await get('')).toMatchObject({ status: 502, headers: { 'content-type': 'text/html' } });
  });
});

describe('errors', () => {
  it('come as XML or inside a 200 on some hosts', async () => {
    const xml = await rawSandbox({ quirks: { xmlErrors: true } });
    expect((await xml.get('Shop/A&B')).text).toContain("<m:code>-1020</m:code><m:message>Table 'A&amp;B' not defined");
    const quiet = await rawSandbox({ quirks: { errorsIn200: true } });
    expect(outcome(await quiet.get('Shop/Nothing'))).toEqual([200, '-1020']);
  });
});

describe('encoding', () => {
  it('ignores %24top, so that the whole table comes back', async () => {
    const { get } = await rawSandbox();
    expect((await get('Shop/Orders?%24top=1')).json.value).toHaveLength(320);
  });

  it.each([
    'Orders?$filter=Number+gt+1',
    'Orders?$select=Number%2CStatus',
    'Orders?$select=%E0%A4',
    'Orders?$top=-1',
    'Orders?$top=1&$top=2',
    'Orders?$expand=Customers',
    '"Orders"',
    'Orders~archive',
  ])('refuses %s', async (path) => {
    const { get } = await rawSandbox();
    expect(outcome(await get(`Shop/${path}`))).toEqual([400, '-1002']);
  });

  it.each([
    [false, [200, 404]],
    [true, [400, 200]],
  ])('with double decoding %s, answers a space encoded once and twice', async (doubleDecoding, statuses) => {
    const { get } = await rawSandbox({ quirks: { doubleDecoding } });
    const replies = await Promise.all([get('Shop/Order%20Lines?$top=1'), get('Shop/Order%2520Lines?$top=1')]);
    expect(replies.map((reply) => reply.status)).toEqual(statuses);
    expect((await get('Équipe Café', gestion)).status).toBe(200);
  });
});
