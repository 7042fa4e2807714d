import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { clientOf } from '../testing/connect.ts';
import { watching } from '../testing/watching.ts';
import { parseTargets } from './alerts/targets.ts';

const summary = (alerts: any[]) => alerts.map(({ event, webhook }) => `${event} ${webhook}`);

test('a restart repeats no alert, sends those that waited, and notices what changed meanwhile', async () => {
  const { start, add, file, folder, listener, receiver, warnings } = await watching();
  const options = { statePath: `${folder}/new/state.json`, targets: parseTargets(`${listener.url}/hunter22`) };
  add('ERP', { select: '"Missing"' });
  const headers = { 'X-Webhook-Name': 'CRM', Authorization: 'Bearer swordfish' };
  const crm = add('CRM', { webhook: `${receiver.url}/?token=swordfish`, headers });
  const first = start(options);
  expect(summary(await first.rounds())).toEqual(['problem ERP']);
  listener.answerWith(503);
  add('Late', { select: '"Other"' });
  expect(await first.rounds()).toEqual([]);
  await first.watcher.stop();
  expect(warnings.at(-1)).toContain('at the next start');
  expect(readFileSync(options.statePath, 'utf8')).not.toMatch(/swordfish|hunter22/);
  expect(statSync(options.statePath).mode & 0o777).toBe(0o600);

  listener.answerWith(200);
  file.deleteWebhook(crm);
  const second = start(options);
  expect(summary(await second.rounds(4))).toEqual(['problem Late', 'problem CRM']);
  await second.watcher.stop();
  file.addField('Orders', { name: 'Missing', type: 'text' });
  expect(summary(await start(options).rounds(4))).toEqual(['recovered ERP']);
});

test.each([[{ server: 'other.test' }], [{ health: { database: 'Équipe Café' } }]])(
  'what is no longer watched has neither gone nor recovered: %j',
  async (change) => {
    const { start, add, file, folder } = await watching();
    const id = add('ERP', { select: '"Missing"' });
    const first = start({ statePath: `${folder}/state.json` });
    await first.rounds();
    await first.watcher.stop();
    file.deleteWebhook(id);
    const { rounds, watcher } = start({ statePath: `${folder}/state.json`, ...change });
    expect(await rounds(4)).toEqual([]);
    expect(watcher.metrics()).toContainEqual(expect.objectContaining({ name: 'fm_webhooks_problems', value: 0 }));
  },
);

test('a file of version 1 opens', async () => {
  const { start, folder } = await watching();
  const seen = {
    identity: 'erp',
    ref: '1',
    key: 'erp',
    title: 'ERP',
    table: 'Orders',
    url: 'https://a.test',
    query: '0',
  };
  const problem = { id: 'server', database: null, webhook: null, cause: 'Down.', nextStep: null };
  const state = {
    format: 'fm-webhooks-watch',
    version: 1,
    server: 'fms.test',
    memory: { version: 1, files: [{ name: 'Shop', webhooks: [seen] }] },
    problems: [{ problem, origin: 'server', phase: 'open', since: 0, toldKinds: [''], returns: 0 }],
    unsent: {},
  };
  writeFileSync(`${folder}/state.json`, `\ufeff${JSON.stringify(state, null, 2)}\r\n`);
  const alerts = await start({ statePath: `${folder}/state.json` }).rounds(2);
  expect(summary(alerts)).toEqual(['recovered null', 'problem ERP']);
});

test.each([
  ['FM_PASSWORD=swordfish', 'it is not JSON'],
  ['{"version":1,"webhooks":[]}', 'not a watcher’s state file'],
  ['{"format":"fm-webhooks-watch","version":2}', 'a newer fm-webhooks'],
  ['{"format":"fm-webhooks-watch","version":1}', 'damaged at server'],
])('%s is refused and left untouched', async (text, cause) => {
  const { start, folder } = await watching();
  writeFileSync(`${folder}/state.json`, text);
  expect(() => start({ statePath: `${folder}/state.json` })).toThrow(cause);
  expect(readFileSync(`${folder}/state.json`, 'utf8')).toBe(text);
});

test('a file that cannot be written stops the start, but later only alerts', async () => {
  const { start, add, folder } = await watching();
  const statePath = `${folder}/state.json`;
  writeFileSync(statePath, '');
  const { rounds } = start({ statePath });
  mkdirSync(`${statePath}.tmp`);
  expect(() => start({ statePath })).toThrow('Cannot save the state');
  add('ERP', { select: '"Missing"' });
  expect(await rounds(4)).toMatchObject([
    { webhook: 'ERP' },
    { text: expect.stringContaining('Cannot save the state') },
  ]);
  rmSync(`${statePath}.tmp`, { recursive: true });
  expect(summary(await rounds(4))).toEqual(['recovered null']);
});

test('a loop of restarts does not lock the account, and one restart with the right password works at once', async () => {
  const { start, sandbox, folder } = await watching();
  const statePath = `${folder}/state.json`;
  const runOnce = async (password: string) => {
    const client = clientOf(sandbox, { credentials: () => ({ mode: 'account', account: 'admin', password }) });
    const { rounds, watcher } = start({ statePath, client });
    const alerts = await rounds();
    await watcher.stop();
    return alerts;
  };
  await runOnce('swordfish');
  await runOnce('admin');
  expect(summary(await runOnce('admin'))).toEqual(['recovered null']);

  sandbox.requests.length = 0;
  const alerts = [];
  for (let restart = 0; restart < 10; restart++) alerts.push(...(await runOnce('swordfish')));
  expect([summary(alerts), sandbox.requests.length]).toEqual([['problem null'], 2]);
  expect(readFileSync(statePath, 'utf8')).not.toContain('swordfish');
  await runOnce('admin');
  expect(sandbox.requests.at(-1)?.url).toContain('GetAll');
});

test('a deleted webhook counts as a problem for an hour, and its return is told later too', async () => {
  const { start, add, file, folder, skip } = await watching();
  const id = add('ERP');
  const { rounds, watcher } = start({ statePath: `${folder}/state.json` });
  const problems = () => watcher.metrics().find(({ name }) => name === 'fm_webhooks_problems')?.value;
  await rounds();
  file.deleteWebhook(id);
  expect([summary(await rounds(2)), problems()]).toEqual([['problem ERP'], 1]);
  skip(3600);
  expect([await rounds(2), problems()]).toEqual([[], 0]);
  add('ERP');
  expect(summary(await rounds(2))).toEqual(['recovered ERP']);
});
