import { expect, test } from 'vitest';
import { checkStatus } from '../../testing/check-status.ts';
import { connect } from '../../testing/connect.ts';
import { apply, plan } from '../../testing/manifest.ts';
import { keyOf } from '../definition/identity.ts';
import { createWebhook, listWebhooks } from '../edit/manage.ts';
import { invokeWebhook } from '../send/invoke.ts';
import { exportWebhooks } from './export.ts';
import { parseManifest } from './parse.ts';

const SECRET = 'q7Zp2xLm9VtR4sKd';
const headers = { 'X-Webhook-Key': SECRET };
const actions = (steps) => steps.map(({ action }) => action);
const shown = (steps) =>
  JSON.stringify(steps.map(({ spec: _spec, existing: _existing, secrets: _secrets, ...safe }) => safe));

/** What each path of the receiver gets as X-Webhook-Key when an order changes. */
async function keysReceived({ file, receiver }) {
  const start = receiver.deliveries.length;
  file.update('Orders', 1, {});
  await expect.poll(() => receiver.deliveries.length - start).toBe(file.webhooks().length);
  return receiver.deliveries
    .slice(start)
    .map(({ path, headers }) => `${path} ${headers['x-webhook-key']}`)
    .sort();
}

test('two webhooks that share a receiver’s X-Webhook-Key are exported without it, and both restored with it', async () => {
  const world = await connect();
  const { shop, client, file, receiver } = world;
  for (const path of ['/a', '/b']) file.addWebhook({ tableName: 'Orders', webhook: receiver.url + path, headers });
  const { text, secrets, notes } = exportWebhooks(await listWebhooks(shop));
  const status = await checkStatus(client, 'Shop');
  expect(JSON.stringify([text, notes, status])).not.toContain(SECRET);
  expect(status.databases[0].warnings).toEqual([]);
  expect(actions(await plan(shop, text))).toEqual(['unchanged', 'unchanged']);

  for (const id of [1, 2]) file.deleteWebhook(id);
  const values = Object.fromEntries(secrets);
  expect(shown(await plan(shop, text, values))).not.toContain(SECRET);
  await apply(shop, text, { values });
  expect(await keysReceived(world)).toEqual([`/a ${SECRET}`, `/b ${SECRET}`]);
});

test('an edit keeps the secret and gives the webhook a key of its own, which a file can then use', async () => {
  const world = await connect();
  const { shop, file, receiver } = world;
  file.addWebhook({ tableName: 'Orders', webhook: `${receiver.url}/a`, headers });
  await apply(shop, [{ table: 'Orders', url: `${receiver.url}/a`, name: 'Named' }]);
  const key = keyOf((await listWebhooks(shop))[0]);
  expect(key).toMatch(/^wh_/);
  await apply(shop, exportWebhooks(await listWebhooks(shop)).text.replace('/a"', '/b"'));
  expect((await listWebhooks(shop)).map(keyOf)).toEqual([key]);
  expect(await keysReceived(world)).toEqual([`/b ${SECRET}`]);
});

test('a file can state that a value which reads as a key is a secret', async () => {
  const { shop, file, receiver } = await connect();
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, headers: { 'X-Webhook-Key': 'orders99' } });
  file.addWebhook({ tableName: 'Returns', webhook: receiver.url, headers: { 'X-Webhook-Key': 'zq9' } });
  const entries = ['Orders', 'Returns'].map((table) => ({
    table,
    url: receiver.url,
    headers: { 'X-Webhook-Key': '${K}' },
  }));
  expect(shown(await plan(shop, entries))).not.toMatch(/orders99|zq9/);
  await apply(shop, entries);
  expect(new Set(file.webhooks().map(({ headers }) => headers['X-Webhook-Key']))).toEqual(new Set(['orders99', 'zq9']));
  expect(exportWebhooks(await listWebhooks(shop)).text).not.toMatch(/orders99|zq9/);
  expect(actions(await plan(shop, entries))).toEqual(['unchanged', 'unchanged']);
});

test('no error quotes the secret', async () => {
  const { shop, sandbox, spec } = await connect();
  const webhook = await createWebhook(shop, spec({ headers }));
  const refusal = { status: 500, body: JSON.stringify({ error: { code: '1627', message: `Bad key ${SECRET}` } }) };
  sandbox.intercept(({ url }) => (url.includes('Invoke') ? refusal : undefined));
  expect(await invokeWebhook(shop, webhook, [1])).toMatchObject({ error: { detail: 'Bad key ••••••••' } });

  sandbox.intercept(({ url, body }) =>
    url.endsWith('Add') ? { status: 400, body: JSON.stringify({ error: { code: '-1', message: body } }) } : undefined,
  );
  const { detail } = await createWebhook(shop, spec({ headers })).catch((error) => error);
  expect(detail).toContain('"X-Webhook-Key":"••••••••"');
  const entry = { key: SECRET, table: 'Orders', url: 'https://a.invalid' };
  expect(() => parseManifest(JSON.stringify([entry, entry]))).toThrow(/^Entries 1 and 2 have the same key\.$/);
  expect(() => parseManifest(JSON.stringify([{ ...entry, url: '' }]))).toThrow(/^Entry 1 \(Orders\)/);
});

test.each([
  ['a', 'b'],
  ['blue-heron', 'grey-heron'],
  ['123e4567-e89b-42d3-a456-426614174000', '223e4567-e89b-42d3-a456-426614174000'],
])('the keys %s and %s are two webhooks, even for one table and URL', async (first, second) => {
  const world = await connect();
  const { shop, receiver } = world;
  const fileWith = (key) => [{ key, table: 'Orders', url: `${receiver.url}/in` }];
  await apply(shop, fileWith(first));
  const steps = await plan(shop, fileWith(second));
  expect(actions(steps)).toEqual(['create', 'only-on-server']);
  expect(steps[0].notes.join()).toContain('a change may arrive twice');
  await apply(shop, fileWith(second));
  expect(await keysReceived(world)).toEqual([`/in ${first}`, `/in ${second}`]);
  expect(actions(await plan(shop, [...fileWith(second), ...fileWith(first)]))).toEqual(['unchanged', 'unchanged']);
});

test('an entry with a key takes over a webhook that has none, but never overwrites a secret with it', async () => {
  const { shop, file, receiver } = await connect();
  const entry = { key: 'mine', table: 'Orders', url: receiver.url };
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url });
  expect(actions(await plan(shop, [entry]))).toEqual(['change']);
  file.deleteWebhook(1);
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, headers });
  expect(actions(await plan(shop, [entry]))).toEqual(['create', 'only-on-server']);
  await apply(shop, [{ ...entry, headers: { 'X-Webhook-Key': '${K}' } }]);
  expect(file.webhooks()).toMatchObject([{ headers: { ...headers, 'X-Webhook-Manager-Key': 'mine' } }]);
});

test('a shared secret that an older file has as a key does not pull in the webhook of another entry', async () => {
  const { shop, file, receiver } = await connect();
  file.addWebhook({ tableName: 'Orders', webhook: `${receiver.url}/b`, headers });
  const entries = [
    { key: SECRET, table: 'Orders', url: `${receiver.url}/a` },
    { table: 'Orders', url: `${receiver.url}/b` },
  ];
  expect(actions(await plan(shop, entries))).toEqual(['create', 'unchanged']);
});
