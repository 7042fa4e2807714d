import { expect, test, vi } from 'vitest';
import { clientOf } from '../testing/connect.ts';
import { watching } from '../testing/watching.ts';
import { listWebhooks } from '../webhooks/edit/manage.ts';
import { replaceWebhook } from '../webhooks/edit/replace.ts';
import { expectEntries } from '../webhooks/expected/expect-entries.ts';
import { parseManifestFile } from '../webhooks/manifest/parse.ts';

const problem = (webhook: string | null, words: string | RegExp, database: string | null = 'Shop') => ({
  event: 'problem',
  text: expect.stringMatching(words),
  database,
  webhook,
});
const recovered = (webhook: string | null, database: string | null = 'Shop') => ({
  ...problem(webhook, /^Recovered: /, database),
  event: 'recovered',
});
const slow = { timeout: 30_000 };

test('a receiver that is down gives one alert with cause and next step, and one when it is back', async () => {
  const { start, add, file, receiver, listener } = await watching();
  const headers = { 'X-Webhook-Name': 'ERP', Authorization: 'Bearer swordfish' };
  const id = add('ERP', { webhook: `${receiver.url}/in?token=hunter22`, headers });
  const { rounds } = start();
  expect(await rounds(3)).toEqual([]);

  await receiver.stop();
  file.insert('Orders');
  await vi.waitUntil(() => file.webhook(id).queue[0]?.lastErrorCode, slow);
  expect(await rounds()).toEqual([
    problem('ERP', /^Problem: ERP in Shop on fms.test\n.*receiver.*\nNext step: .*\nSince .*\nDetail/),
  ]);
  expect(await rounds(10)).toEqual([]);

  await receiver.start();
  await vi.waitUntil(() => file.webhook(id).queue.length === 0, slow);
  expect(await rounds(5)).toEqual([recovered('ERP')]);
  file.deleteWebhook(id);
  expect(await rounds(5)).toEqual([problem('ERP', 'is gone')]);
  expect(JSON.stringify(listener.deliveries)).not.toMatch(/swordfish|hunter22/);
});

test('with the defaults, a stalled queue is told 90 s after the last round that found it empty', async () => {
  const { start, add, file } = await watching();
  add('ERP');
  const { rounds } = start();
  await rounds();
  file.setStalled(true);
  file.insert('Orders');
  expect(await rounds(2)).toEqual([]);
  expect(await rounds()).toEqual([problem('ERP', /Next step/)]);
});

test('a queue over its limit is one problem, even once it also counts as stalled', async () => {
  const { start, add, file } = await watching();
  const id = add('ERP');
  const { rounds } = start({ health: { database: 'Shop', maxQueued: 1 } });
  file.setStalled(true);
  for (const rowId of [1, 2]) file.enqueue(file.webhook(id), { operation: 'UPDATE', rowIDs: [rowId] });
  expect(await rounds(5)).toEqual([problem('ERP', 'the limit is 1')]);
});

test('a stopped processor is one alert, not one for each queue', async () => {
  const { start, add, file } = await watching();
  add('ERP');
  add('CRM');
  file.setProcessorStatus('PAUSED');
  file.insert('Orders');
  expect(await start().rounds(6)).toEqual([problem(null, 'PAUSED')]);
});

test('a server that is down is one alert, a hiccup is none, and neither ends a problem', async () => {
  const { start, add, file, sandbox } = await watching();
  add('ERP', { select: '"Missing"' });
  add('CRM');
  const { rounds } = start({ health: {} });
  expect(await rounds(3)).toEqual([problem('ERP', 'Missing')]);
  sandbox.intercept(() => 'drop-before');
  await rounds();
  sandbox.intercept(undefined);
  expect(await rounds(3)).toEqual([]);

  sandbox.intercept(() => 'drop-before');
  expect(await rounds(2)).toEqual([problem(null, 'cannot be reached', null)]);
  sandbox.intercept(undefined);
  sandbox.setODataEnabled(false);
  expect(await rounds(5)).toEqual([]);
  sandbox.setODataEnabled(true);
  expect(await rounds(5)).toEqual([recovered(null, null)]);

  file.setOpen(false);
  expect(await rounds(5)).toEqual([problem(null, 'no longer lists this file')]);
  file.setOpen(true);
  expect(await rounds(5)).toEqual([recovered(null)]);
  file.addField('Orders', { name: 'Missing', type: 'text' });
  expect(await rounds(5)).toEqual([recovered('ERP')]);
});

test.each([
  ['a list that is no list', /GetAll/, { status: 200, body: '{}' }],
  ['definitions that cannot be checked', /Shop\/(?!Webhook)/, { status: 503, body: '' }],
])('%s is one alert for the file, and ends no problem', async (_, path, reply) => {
  const { start, add, sandbox, folder } = await watching();
  add('ERP', { select: '"Missing"' });
  add('CRM');
  const first = start({ statePath: `${folder}/state.json` });
  expect(await first.rounds()).toHaveLength(1);
  await first.watcher.stop();
  sandbox.intercept(({ url }) => (path.test(url) ? reply : undefined));
  const { rounds } = start({ statePath: `${folder}/state.json` });
  expect(await rounds(8)).toEqual([problem(null, /^Problem: Shop on/)]);
  sandbox.intercept(undefined);
  expect(await rounds(8)).toEqual([recovered(null)]);
});

test('a check that never finishes is reported, is not started twice, and gets no heartbeat', async () => {
  const { start, sandbox, receiver } = await watching();
  sandbox.intercept(() => 'hang');
  const { rounds } = start({ patienceMs: 20, heartbeat: new URL(receiver.url) });
  expect(await rounds(4)).toEqual([problem(null, 'so slowly', null)]);
  await expect.poll(() => sandbox.requests).toHaveLength(1);
  expect(receiver.deliveries).toEqual([]);
});

test('an edit is no disappearance, and a reused id is another webhook', async () => {
  const { start, add, file, shop, spec, receiver } = await watching();
  add('Old', { headers: {} });
  const erp = add('ERP');
  const { rounds } = start();
  await rounds();
  const [old] = await listWebhooks(shop);
  await replaceWebhook(shop, old!, spec({ url: `${receiver.url}/elsewhere` }), { confirmDrop: async () => true });
  expect(await rounds(3)).toEqual([]);

  add('Filler');
  file.deleteWebhook(erp);
  expect(add('CRM')).toBe(erp);
  expect(await rounds(5)).toEqual([problem('ERP', 'is gone')]);
  add('ERP');
  expect(await rounds(5)).toEqual([recovered('ERP')]);
});

test('a broken webhook that is deleted has not recovered, and a temporary one is nobody’s concern', async () => {
  const { start, add, file } = await watching();
  const broken = add('ERP', { select: '"Missing"' });
  const temporary = add('Probe', { select: '"Missing"', headers: { 'X-Webhook-Temporary': '2026-01-01T00:00:00Z' } });
  const { rounds } = start();
  expect(await rounds(2)).toEqual([problem('ERP', 'Missing')]);
  file.deleteWebhook(broken);
  file.deleteWebhook(temporary);
  expect(await rounds(5)).toEqual([problem('ERP', 'is gone')]);
});

test('an expected webhook that goes is one alert, which a closed file does not end', async () => {
  const { start, add, file, receiver } = await watching();
  const id = add('ERP');
  const entry = { key: 'erp', name: 'ERP', table: 'Orders', url: `${receiver.url}/ERP`, select: 'ROWID,"Number"' };
  const { entries } = parseManifestFile(Buffer.from(JSON.stringify({ version: 1, webhooks: [entry] })));
  const { rounds } = start({ health: { database: 'Shop', expected: expectEntries(entries) } });
  expect(await rounds(3)).toEqual([]);
  file.deleteWebhook(id);
  expect(await rounds(4)).toEqual([problem('ERP', 'is missing')]);
  file.setOpen(false);
  expect(await rounds(4)).toEqual([problem(null, 'closed')]);
  file.setOpen(true);
  add('ERP');
  expect(await rounds(4)).toEqual([recovered('ERP'), recovered(null)]);
});

test.each([['Shop'], [undefined]])(
  'a refused login is told at once, and never locks the account: %s',
  async (database) => {
    const { start, sandbox, file } = await watching();
    // The accent makes the client try two charsets.
    const login = { mode: 'account', account: 'admin', password: 'crème' } as const;
    const { rounds } = start({ client: clientOf(sandbox, { credentials: () => login }), health: { database } });
    expect(await rounds()).toMatchObject([{ event: 'problem', text: expect.stringContaining('password is wrong') }]);
    expect(await rounds(10)).toEqual([]);
    expect(sandbox.requests.length).toBeLessThan(5);
    file.setPassword('admin', 'crème');
    expect(await rounds(12)).toContainEqual(expect.objectContaining({ event: 'recovered' }));
  },
);

test('a source is alerted on while FileMaker is down, and its silence ends nothing', async () => {
  const { start, sandbox, add, file } = await watching();
  const dead = {
    id: 'server',
    database: 'Shop',
    webhook: { name: 'CRM', key: 'crm' },
    cause: 'Dead.',
    nextStep: 'Act.',
  };
  const problems = vi.fn(() => [dead]);
  const gauges = () => [{ name: 'relay_waiting', help: 'Waiting.', value: 3 }];
  const doorbell = add('Bell');
  const source = { name: 'the relay', problems, gauges, mayDisappear: ({ key }) => key === 'bell' };
  const { rounds, watcher } = start({ source });
  sandbox.intercept(() => 'drop-before');
  expect(await rounds()).toEqual([problem('CRM', 'Dead.\nNext step: Act.')]);
  expect(watcher.metrics()).toContainEqual(gauges()[0]);
  sandbox.intercept(undefined);

  problems.mockImplementation(() => {
    throw new Error('No route to postgres://me:swordfish@db.test/relay');
  });
  const alerts = await rounds(6);
  expect(alerts).toEqual([problem(null, 'how the relay is doing', null)]);
  expect(alerts[0].text).not.toContain('swordfish');
  problems.mockImplementation(() => []);
  file.deleteWebhook(doorbell);
  expect(await rounds(4)).toEqual([recovered('CRM'), recovered(null, null)]);
});

test('a problem that flaps for 100 rounds is four alerts, and the last word is true', async () => {
  const { start } = await watching();
  let round = 0;
  const flapping = { id: 'a', database: 'Shop', webhook: null, cause: 'Down.', nextStep: null };
  const { rounds } = start({
    source: { name: 'x', problems: () => (round++ < 100 && round % 6 < 3 ? [flapping] : []) },
  });
  expect(await rounds(100)).toEqual([
    problem(null, 'Down'),
    recovered(null),
    problem(null, 'keeps coming back.*5 min'),
  ]);
  expect(await rounds(12)).toEqual([recovered(null)]);
});
