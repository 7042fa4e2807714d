import { readFileSync } from 'node:fs';
import { Webhook as Verifier } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { Client } from '../../filemaker/client.ts';
import { parseMetadataStream } from '../../filemaker/metadata/parse.ts';
import { httpsFetch } from '../../node/https-fetch.ts';
import { adminLogin } from '../../testing/relay.ts';
import { emptyDatabase, eventually, relayScene } from '../../testing/relay-scene.ts';
import { selectRows } from '../../testing/sql-clients.ts';
import { isDoorbell } from '../definition/identity.ts';
import { listWebhooks } from '../edit/manage.ts';
import { newSecret, signingSecret } from '../relayed/definition.ts';
import { applyPlan } from './apply.ts';
import { exportWebhooks } from './export.ts';
import { parseManifest } from './parse.ts';
import { planManifest } from './relayed-plan.ts';

async function setUp(options = {}) {
  const scene = await relayScene(options);
  const { sandbox, api, receiver } = scene;
  const connection = { origin: sandbox.url, credentials: () => adminLogin, fetch: httpsFetch() };
  const database = new Client(connection, parseMetadataStream).database('Stock');
  const plan = (file, values = {}) => {
    const text = typeof file === 'string' ? file : JSON.stringify({ version: 2, webhooks: [], ...file });
    return planManifest(database, api, parseManifest(text), new Map(Object.entries(values)));
  };
  return {
    ...scene,
    database,
    plan,
    entry: { key: 'items', table: 'Items', to: { url: receiver.url } },
    actions: async (file, values = {}) => (await plan(file, values)).steps.map(({ action }) => action),
    apply: async (file, { values = {}, ...flags }: any = {}) =>
      applyPlan(database, (await plan(file, values)).steps, { relay: api, ...flags }),
    keys: async () => (await api.status()).webhooks.map(({ definition }) => definition.key),
  };
}

test('creates a webhook that signs with the given secret, and a second run changes nothing', async () => {
  const { api, receiver, entry, plan, apply, actions, database } = await setUp();
  const values = { SECRET: newSecret(), TOKEN: 'Bearer abcdef', CODE: 'code-1234' };
  const to = { url: `${receiver.url}/?code=\${CODE}`, secret: '${SECRET}', headers: { Authorization: '${TOKEN}' } };
  const file = {
    relayed: [{ ...entry, table: 'ITEMS', select: 'ID, name', filter: 'amount gt 4', sendExisting: true, to }],
  };
  expect((await plan(file)).steps[0].problems).toEqual([expect.stringContaining('none on the relay to keep')]);

  const shown = (await plan(file, values)).steps.map((step) => ({ ...step, relayed: null, secrets: null }));
  expect(JSON.stringify(shown)).not.toMatch(/whsec_|abcdef|code-1234/);
  expect(await apply(file, { values })).toMatchObject([{ outcome: 'done' }]);
  await eventually(() => receiver.story()).toEqual(['created 5']);
  const { text, headers, path } = receiver.accepted[0];
  expect(new Verifier(values.SECRET).verify(text, Object(headers))).toMatchObject({ data: { record: { id: 1005 } } });
  expect([path, headers.authorization]).toEqual(['/?code=code-1234', 'Bearer abcdef']);

  const { definition } = await api.get('items');
  const byId = { relayed: [{ ...file.relayed[0], table: (await database.schema.table('Items'))!.id }] };
  const exported = exportWebhooks([], { relayed: [definition] }).text;
  for (const again of [file, byId, exported]) expect(await actions(again)).toEqual(['unchanged']);
  expect(await apply(file, { values })).toEqual([]);

  const { steps } = await plan(file, { SECRET: newSecret(), TOKEN: 'Bearer uvwxyz', CODE: 'code-5678' });
  expect(steps[0].changes.map(({ label }) => label)).toEqual(['URL', 'Signing secret', 'Header Authorization']);
  expect(JSON.stringify([steps[0].changes, steps[0].notes])).not.toMatch(/whsec_|abcdef|uvwxyz|code-\d/);
});

test('a file with each kind of destination applies, and its export changes nothing', async () => {
  const warehouse = await emptyDatabase();
  const fields = [{ name: 'id', type: 'number' }, 'Status', { name: 'Total due', type: 'number' }];
  const tables = [{ name: 'Orders', key: ['id'], fields, records: [{ id: 7, Status: 'Open', 'Total due': 5 }] }];
  const files = [
    { name: 'Stock', tables },
    { name: 'Billing', tables: [], scripts: ['OnOrder'] },
  ];
  const relay = { mirrors: new Map([['warehouse', warehouse]]) };
  const { api, sandbox, file, receiver, apply, plan, actions } = await setUp({ sandbox: { files }, relay });
  const sample = readFileSync(new URL('fixtures/version-2.json', import.meta.url), 'utf8');
  const text = sample.replace('https://erp.example.com', receiver.url);
  const results = await apply(text, { values: { ERP_SECRET: newSecret() } });
  expect(results.map(({ outcome }) => outcome)).toEqual(['done', 'done', 'done']);

  await eventually(() => receiver.story()).toEqual(['created 1']);
  file.update('Orders', 1, { Status: 'Paid' });
  await eventually(() => sandbox.requests.some(({ url }) => url.includes('/Billing/Script.OnOrder'))).toBe(true);
  await eventually(() => selectRows(warehouse, 'select status from orders')).toEqual([{ status: 'Paid' }]);
  const exported = exportWebhooks([], { relayed: (await api.status()).webhooks.map(({ definition }) => definition) });
  for (const again of [text, exported.text]) expect(await actions(again)).toEqual(Array(3).fill('unchanged'));

  const edited = text.replace('gt 0', 'gt 9').replace('"warehouse"', '"postgres://me:hunter2@db.example.com/x"');
  const [narrowed, , misnamed] = (await plan(edited)).steps;
  expect(narrowed.notes).toContainEqual(expect.stringContaining('count as deleted'));
  expect(misnamed.action).toBe('invalid');
  expect(JSON.stringify([misnamed.url, misnamed.changes, misnamed.problems])).not.toContain('hunter2');
});

test('a secret that the file leaves out is generated once, and kept through an edit', async () => {
  const { api, entry, apply, plan, database } = await setUp();
  await apply({ relayed: [entry] });
  const secret = signingSecret((await api.get('items')).definition);
  expect(secret).toMatch(/^whsec_/);
  const edited = { relayed: [{ ...entry, parallel: 2 }] };
  const stale = await plan({ relayed: [{ ...entry, name: 'Stale' }] });
  expect(await apply(edited)).toMatchObject([{ step: { changes: [{ label: 'Records in parallel', after: '2' }] } }]);
  expect(await applyPlan(database, stale.steps, { relay: api })).toMatchObject([{ error: { kind: 'conflict' } }]);
  expect(await api.get('items')).toMatchObject({ revision: 2, oldSecretUntil: null, definition: { to: { secret } } });
});

test('an entry that the relay refuses stops the whole file', async () => {
  const { entry, receiver, plan, apply, keys, file } = await setUp();
  const relayed = [
    { ...entry, select: ['Nmae'] },
    { ...entry, key: 'b', table: 'Nowhere' },
    { ...entry, key: 'c', to: { url: receiver.url, secret: '${SECRET}' } },
    { ...entry, key: 'd' },
  ];
  const whole = { webhooks: [{ table: 'Items', url: receiver.url }], relayed };
  const { steps } = await plan(whole, { SECRET: 'hunter2' });
  expect(steps.map(({ problems }) => problems.join())).toEqual(
    ['^$', 'Nmae', 'no table named Nowhere', 'whsec_', '^$'].map((words) => expect.stringMatching(words)),
  );
  await expect(apply(whole)).rejects.toThrow('3 entries have problems');
  expect([await keys(), file.webhooks()]).toEqual([[], []]);
});

test('prunes only when asked, only by a file with a relayed list, and drops events only when allowed', async () => {
  const { api, create, plan, apply, keys, database } = await setUp();
  await create();
  await api.setPaused('items', true);
  const early = await plan({ relayed: [] });
  expect(early.steps).toMatchObject([{ action: 'only-on-server', drops: 0 }]);
  await api.sendRows('items', [1, 2]);
  await eventually(async () => (await api.get('items')).pending).toBe(2);

  expect(await apply({ relayed: [] })).toEqual([]);
  expect(await plan({ version: 1 })).toEqual({ steps: [], notes: [expect.stringContaining('1 webhook alone')] });
  await expect(apply({ relayed: [] }, { prune: true })).rejects.toThrow('2 queued changes would be dropped');
  expect(await applyPlan(database, early.steps, { relay: api, prune: true })).toMatchObject([{ outcome: 'failed' }]);
  expect(await keys()).toEqual(['items']);
  expect((await listWebhooks(database)).map(isDoorbell)).toEqual([true]);

  const [result] = await apply({ relayed: [] }, { prune: true, dropQueued: true });
  expect([result.message, await keys()]).toEqual([expect.stringContaining('2 undelivered events dropped'), []]);
});

test('a webhook that moves to the relay is deleted only after the first sweep', async () => {
  const { api, entry, receiver, plan, apply, database } = await setUp({
    rows: 3000,
    relay: { timings: { firstSweep: 0 } },
  });
  await apply({ webhooks: [{ key: 'items', table: 'Items', url: receiver.url }] });
  const { steps } = await plan({ relayed: [entry] });
  expect(steps[1].notes).toContainEqual(expect.stringContaining('id 1 has this key too'));

  const results = await apply({ relayed: [entry] }, { prune: true });
  expect((await api.get('items')).reading.filled).toBe(true);
  expect(results.map(({ message }) => message)).toEqual([expect.stringContaining('under way'), 'Deleted.']);
  expect((await listWebhooks(database)).filter((webhook) => !isDoorbell(webhook))).toEqual([]);
});

test('refuses the relay of another file', async () => {
  const { api, database } = await setUp();
  const other = Object.create(database, { name: { value: 'Shop' } });
  await expect(planManifest(other, api, { entries: [], relayed: [] })).rejects.toThrow('serves Stock, not Shop');
});
