import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { engines } from '../testing/postgres.ts';
import { eventually, itemsTable } from '../testing/relay-scene.ts';
import { scriptReply, scriptScene } from '../testing/script-scene.ts';
import { defaultTimings } from './jobs/timings.ts';

const withBilling = {
  files: [
    { name: 'Stock', tables: [itemsTable(5)] },
    { name: 'Billing', tables: [], scripts: ['Bill it'] },
  ],
};
const toBilling = { to: { script: 'Bill it', database: 'Billing' } };

/** A script that runs until the test lets it end. */
function gate() {
  let open = () => {};
  return { opened: new Promise<void>((resolve) => (open = resolve)), open: () => open() };
}

test('each event runs the script once, one at a time, with every digit, and the history has code and result', async () => {
  const { file, script, api, create } = await scriptScene();
  script.steps = () => pause(10, scriptReply(0, 'Done'));
  await create({ sendExisting: true });
  await eventually(() => script.calls).toHaveLength(5);
  file.update('Items', 2, { Amount: '1234567890123456789012345.678', Name: 'A "b"\r\\' });
  file.remove('Items', 3);
  await api.sendTest('items');
  await eventually(async () => (await api.history('items', { state: 'delivered' })).events).toHaveLength(8);
  expect(
    script.calls
      .map(({ event }) => String(event.type))
      .slice(5)
      .sort(),
  ).toEqual(['record.deleted', 'record.updated', 'webhook.test']);
  expect(script.mostAtOnce).toBe(1);
  const { parameter, event, url } = script.callsFor(2)[1];
  expect(parameter).toContain('"Amount":1234567890123456789012345.678');
  expect([url, event.data.record.Name]).toEqual(['/fmi/odata/v4/Stock/Script.OnItem', 'A "b"\r\\']);
  const [newest] = (await api.history('items', { record: '2' })).events;
  expect(await api.event('items', newest.seq)).toMatchObject({
    body: parameter,
    log: [{ delivered: true, status: 0, summary: 'Result code 0: Done', reply: 'Done' }],
  });
});

test('a result code other than 0 is retried, and holds up no other record', async () => {
  const { script, api, create, health } = await scriptScene({ rows: 8 });
  script.steps = ({ data }) => (data.rowId <= 4 ? scriptReply(301, 'In use') : undefined);
  await create({ sendExisting: true });
  await eventually(health).toMatchObject({
    findings: [{ cause: expect.stringMatching(/ROWID [1-4] has failed.*Result code 301$/) }],
  });
  await eventually(() => [5, 6, 7, 8].map((rowId) => script.callsFor(rowId).length)).toEqual([1, 1, 1, 1]);
  const { sending, retrying } = await api.get('items');
  expect(sending.outage).toBeNull();
  expect((await api.event('items', retrying!.seq)).log[0]).toMatchObject({
    delivered: false,
    status: 301,
    reply: 'In use',
  });
  script.steps = () => undefined;
  await eventually(health).toMatchObject({ state: 'healthy' });
});

test('what could never run is refused with the reason, and nothing is run to find out', async () => {
  const { sandbox, script, api, definition } = await scriptScene({ sandbox: withBilling });
  const save = (to: { script: string; database?: string }) => api.create(definition({ to }));
  await expect(save({ script: '2nd' })).rejects.toThrow('starts with a digit');
  await expect(save({ script: 'In/Out' })).rejects.toThrow('the character /');
  await expect(save({ script: 'Other' })).rejects.toThrow('Stock has no script named Other');
  await expect(save({ script: 'OnItem', database: 'Billing' })).rejects.toThrow('Billing has no script named OnItem');
  await expect(save({ script: 'OnItem', database: 'Nowhere' })).rejects.toThrow('cannot open Nowhere');
  sandbox.file('Billing').setPassword('admin', 'other');
  await expect(save(toBilling.to)).rejects.toThrow('Billing refuses the relay’s login');
  expect(script.calls).toEqual([]);
});

test('on version 22 any callable name is saved, and a missing script is an outage that ends by itself', async () => {
  const { file, script, create, health } = await scriptScene({ sandbox: { profile: 'older' } });
  await create({ to: { script: 'Later' }, sendExisting: true });
  await eventually(health).toMatchObject({
    findings: [{ cause: expect.stringContaining('no script named Later in Stock') }],
  });
  file.data.scripts.push('Later');
  await eventually(health).toMatchObject({ state: 'healthy' });
  expect(new Set(script.calls.map(({ event }) => event.data.rowId)).size).toBe(5);
});

test('a script in another file runs there, and waits while that file is closed', async () => {
  const { sandbox, file, script, create, health } = await scriptScene({ sandbox: withBilling });
  await create(toBilling);
  sandbox.file('Billing').setOpen(false);
  file.update('Items', 1, { Name: 'New' });
  await eventually(health).toMatchObject({ findings: [{ cause: expect.stringContaining('The file is closed') }] });
  sandbox.file('Billing').setOpen(true);
  await eventually(health).toMatchObject({ state: 'healthy' });
  expect(script.calls.at(-1)).toMatchObject({
    url: '/fmi/odata/v4/Billing/Script.Bill%20it',
    event: { data: { database: 'Stock' } },
  });
});

test('a refused login is tried once for all webhooks and checks, and not again after a restart', async () => {
  const { sandbox, file, api, create, definition, health, restart } = await scriptScene({
    sandbox: withBilling,
    relay: { timings: { loginRetry: defaultTimings.loginRetry } },
  });
  await create(toBilling);
  await create({ ...toBilling, key: 'second' });
  await api.setPaused('second', true);
  sandbox.file('Billing').setPassword('admin', 'other');
  sandbox.requests.length = 0;
  for (const rowId of [1, 2, 3, 4]) file.update('Items', rowId, { Name: 'New' });
  const refused = { findings: [{ cause: expect.stringContaining('Billing refuses the relay’s login') }] };
  await eventually(health).toMatchObject(refused);
  await api.setPaused('second', false);
  await eventually(() => health('second')).toMatchObject(refused);
  expect(await api.check(definition(toBilling))).toMatchObject([{ part: 'to' }]);
  await restart();
  await pause(300);
  expect(sandbox.requests.filter(({ url }) => url.includes('/Billing'))).toHaveLength(1);
});

test('a slow script outlasts the limit of a delivery and an edit of its webhook, and runs once', async () => {
  const { file, script, api, create, definition, health } = await scriptScene({
    relay: { timings: { deliveryTimeout: 10, grace: 10 } },
  });
  const { opened, open } = gate();
  script.steps = () => opened;
  await create();
  file.update('Items', 1, { Name: 'Slow' });
  await eventually(() => script.running).toBe(1);
  await api.update(definition({ name: 'Edited' }));
  file.update('Items', 2, { Name: 'Next' });
  await eventually(async () => (await api.get('items')).pending).toBe(2);
  await pause(300);
  open();
  await eventually(health).toMatchObject({ state: 'healthy' });
  expect([script.calls.map(({ event }) => event.data.rowId), script.mostAtOnce]).toEqual([[1, 2], 1]);
});

describe.for(engines)('on %s', (engine) => {
  test.for(['a gateway', 'a restart'])(
    'after %s cuts a call off, no call starts while the script may be running',
    async (cause) => {
      const timings = { lostScriptWait: 1000, grace: 10 };
      const { file, script, api, create, health, restart } = await scriptScene({ engine, relay: { timings } });
      const { opened, open } = gate();
      script.steps = async () => (script.calls.length > 1 ? undefined : opened.then(() => ({ status: 504, body: '' })));
      await create();
      file.update('Items', 1, { Name: 'Slow' });
      file.update('Items', 2, { Name: 'Next' });
      // This is what a relay that is killed leaves behind.
      await eventually(async () => (await api.get('items')).sending.scriptBusyUntil).toBeGreaterThan(0);
      const cutAt = Date.now();
      if (cause === 'a restart') await restart();
      open();
      await eventually(health).toMatchObject({ state: 'healthy' });
      expect(script.calls).toHaveLength(3);
      expect(script.calls[1].at - cutAt).toBeGreaterThanOrEqual(1000);
      if (cause === 'a restart') return;
      const [first] = (await api.history('items', { record: '1' })).events;
      expect((await api.event('items', first.seq)).log[1].summary).toContain('may or may not have run');
    },
  );
});
