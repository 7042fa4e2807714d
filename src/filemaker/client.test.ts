import { describe, expect, test } from 'vitest';
import { clientOf, connect } from '../testing/connect.ts';
import { cellText } from './json.ts';
import { proveLogin } from './sign-in.ts';

describe.each(['newer', 'older', 'contrary', 'limited', 'odd-host', 'quiet'])('on the %s server', (profile) => {
  test('all five webhook calls work', async () => {
    const { shop, spec, receiver } = await connect({ profile });
    expect((await shop.webhooks.list()).webhooks).toEqual([]);
    const sent = spec({ filter: '"Total due" ge 0', headers: { 'X-Token': 'abc' }, notifySchemaChanges: true });
    const ref = await shop.webhooks.add(sent);
    expect(await shop.webhooks.get(ref)).toMatchObject({ ...sent, id: 1, queue: [] });
    expect(await shop.webhooks.list()).toMatchObject({ status: 'ACTIVE', webhooks: [{ ...sent, id: 1 }] });
    await shop.webhooks.invoke(ref, [3]);
    await expect.poll(() => receiver.deliveries).toMatchObject([{ body: { value: [{ Number: 20_003 }] } }]);
    await shop.webhooks.delete(ref);
    await expect(shop.webhooks.get(ref)).rejects.toMatchObject({ kind: 'no-webhook' });
  });

  test('records are read and counted, with accents and spaces in names and password', async () => {
    const { client, shop, sandbox } = await connect({ profile });
    const team = client.database('Équipe Café');
    const staff = sandbox.file('Équipe Café').rowIds('Employés à bord');
    expect(await team.records.count('Employés à bord')).toBe(staff.length);
    expect((await team.schema.table('Employés à bord')).fields.map(({ name }) => name)).toContain('Rôle');
    expect(await shop.records.count('Orders', '"Number" gt 20300')).toBe(20);
    expect(await shop.records.get('Orders', 9999, 'ROWID')).toBeUndefined();

    const { rows } = await shop.records.query('Products', { select: '"Margin","Barcode"', top: 2 });
    expect(rows.map(({ values }) => [cellText(values.Margin), cellText(values.Barcode)])).toEqual([
      ['0.42', '12345678901234567890123456789012345678901234567891'],
      ['-0.06', '12345678901234567890123456789012345678901234567892'],
    ]);
  });

  test('a wrong password is not taken for a login', async () => {
    const { sandbox } = await connect({ profile });
    const client = clientOf(sandbox, { credentials: () => ({ mode: 'account', account: 'admin', password: 'no' }) });
    await expect(proveLogin(client)).rejects.toMatchObject({ kind: 'credentials' });
  });
});

test('where .fmp12 holds a list of its own, both show, and each is managed under its spelling', async () => {
  const { shop, file, spec } = await connect({ profile: 'contrary' });
  await shop.webhooks.add(spec());
  file.addWebhook({ webhook: 'https://other.invalid', tableName: 'Customers' }, true);
  const { webhooks } = await shop.webhooks.list();
  expect(webhooks.map(({ id, alt, table }) => [id, alt, table])).toEqual([
    [1, undefined, 'Orders'],
    [1, true, 'Customers'],
  ]);
  await shop.webhooks.delete(webhooks[1]);
  expect(file.webhooks().map(({ tableName }) => tableName)).toEqual(['Orders']);
});

test('where the spellings agree, each webhook shows once and later lists cost one request', async () => {
  const { shop, sandbox, spec } = await connect();
  await shop.webhooks.add(spec());
  expect((await shop.webhooks.list()).webhooks).toHaveLength(1);
  sandbox.requests.length = 0;
  await shop.webhooks.list();
  expect(sandbox.requests).toHaveLength(1);
});

test('a server before 22.0.4 is named as too old', async () => {
  const { client } = await connect({ profile: 'too-old' });
  await expect(proveLogin(client)).rejects.toMatchObject({
    kind: 'too-old',
    message: expect.stringContaining('22.0.2'),
  });
});

test('advanced options are sent only when set', async () => {
  const { shop, sandbox, spec } = await connect();
  await shop.webhooks.add(spec({ maxFailedAttempts: 0, queryHeaders: {} }));
  await shop.webhooks.add(spec({ maxFailedAttempts: 3, queryHeaders: { Prefer: 'fmodata.entity-ids' } }));
  const [plain, advanced] = sandbox.requests.map(({ body }) => Object.keys(JSON.parse(body)));
  expect(advanced.filter((key) => !plain.includes(key))).toEqual(['maxFailedAttempts', 'queryHeaders']);
});

test('no part of the schema is fetched twice', async () => {
  const { shop, sandbox } = await connect();
  await Promise.all([shop.schema.table('Orders'), shop.schema.table('orders')]);
  await shop.schema.whole();
  await Promise.all([shop.schema.table('Customers'), shop.schema.table('Orders'), shop.schema.whole()]);
  expect(sandbox.requests.map(({ url }) => url.replace('/fmi/odata/v4/Shop', ''))).toEqual([
    '',
    '/$metadata%23Orders',
    '/$metadata',
  ]);
});
