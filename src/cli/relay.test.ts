import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startSandbox } from '../sandbox/sandbox.ts';
import { startReceiver } from '../testing/receiver.ts';
import { startRelayCommand } from '../testing/relay-command.ts';
import { emptyDatabase, eventually, itemsTable } from '../testing/relay-scene.ts';
import { startTableReceiver } from '../testing/relay.ts';
import { startCommand } from '../testing/process.ts';

async function stage(rows: number) {
  const sandbox = await startSandbox({
    seed: 'bare',
    retryMs: 50,
    files: [{ name: 'Stock', tables: [itemsTable(rows)] }],
  });
  const receiver = await startTableReceiver();
  const store = await emptyDatabase();
  onTestFinished(() => Promise.all([sandbox.close(), receiver.close()]).then(() => undefined));
  const start = async (...flags: string[]) => {
    const relay = await startRelayCommand(sandbox.url, 'Stock', flags, { cwd: dirname(store) });
    onTestFinished(async () => {
      sandbox.file('Stock').setProcessorStatus('PAUSED');
      await relay.interrupt();
    });
    return relay;
  };
  const definition = {
    key: 'items',
    name: 'Items to ERP',
    table: 'Items',
    select: ['Amount'],
    sendExisting: true,
    to: { url: receiver.url },
  };
  return { sandbox, file: sandbox.file('Stock'), receiver, store, start, definition };
}

test('killed twice with SIGKILL in mid-burst, it loses nothing and keeps each record’s order', async () => {
  const { file, receiver, store, start, definition } = await stage(300);
  receiver.answer = () => pause(2).then(() => 200);
  let relay = await start('--store', store);
  await relay.api.create(definition);
  for (const round of [1, 2]) {
    const sent = receiver.accepted.length;
    for (const rowId of file.rowIds('Items')) {
      if (rowId % 30 === round) file.remove('Items', rowId);
      else file.update('Items', rowId, { Amount: 1000 * round });
    }
    await eventually(() => receiver.accepted.length).toBeGreaterThan(sent + 40);
    receiver.answer = () => new Promise(() => undefined);
    // The sandbox must not ring at the port that the relay gives up.
    file.setProcessorStatus('PAUSED');
    await relay.interrupt('SIGKILL');
    expect([...receiver.byRowId.values()].filter(({ Amount }) => Amount === 1000 * round).length).toBeLessThan(
      file.rowIds('Items').length,
    );
    file.deleteWebhook(file.webhooks()[0].id);
    file.setProcessorStatus('ACTIVE');
    file.insert('Items', { id: round, Amount: 1000 * round });
    receiver.answer = () => pause(2).then(() => 200);
    relay = await start('--store', store);
  }
  await eventually(() => receiver.byRowId).toEqual(
    new Map(file.rowIds('Items').map((rowId) => [rowId, { Amount: 2000 }])),
  );
  const latest = new Map<number, number>();
  for (const { data } of receiver.accepted.map(({ event }) => event)) {
    const amount = data.record?.Amount ?? Infinity;
    expect(amount).toBeGreaterThanOrEqual(latest.get(data.rowId) ?? 0);
    latest.set(data.rowId, amount);
  }
});

test('its alerts and metrics cover relayed webhooks, and it stops cleanly', async () => {
  const { file, store, start, definition } = await stage(3);
  const alerts = await startReceiver();
  onTestFinished(alerts.close);
  const relay = await start('--every', '0.1', '--alert', alerts.url, '--metrics-port', '0');
  const metricsUrl = await relay.printed(/Metrics: (\S+)/);
  await relay.api.create(definition);
  await relay.printed(/The doorbell for Items rings\./);
  file.renameField('Items', 'Amount', 'Sum');
  await eventually(() => alerts.deliveries.map(({ body }) => body)).toMatchObject([
    {
      event: 'problem',
      database: 'Stock',
      text: expect.stringMatching(/Items to ERP.*no longer has the field Amount/s),
    },
  ]);
  expect(await (await fetch(metricsUrl)).text()).toMatch(/^fm_webhooks_relay_problem\{.*key="items".*\} 1$/m);
  file.renameField('Items', 'Sum', 'Amount');
  await eventually(() => alerts.deliveries.map(({ body }) => body.event)).toEqual(['problem', 'recovered']);
  expect(await relay.interrupt('SIGTERM')).toMatchObject({ code: 0 });
  expect(existsSync(`${dirname(store)}/fm-webhooks-relay.db`)).toBe(true);
});

test.for([
  [['--sweep-every', 'soon'], 2, '--sweep-every: Give a number of seconds'],
  [['--keep-days', '0'], 2, '--keep-days: Give a number of days'],
  [['--doorbell-url', 'relay.example.com'], 2, '--doorbell-url'],
  [['--password', 'wrong'], 1, 'The account or password is wrong'],
  [['--store', 'mysql://user:hunter2@db/shop'], 1, 'mysql:// is not supported'],
] as const)('relay %j is refused with its cause', async ([flags, code, cause]) => {
  const { sandbox } = await stage(0);
  const env = { FM_SERVER: sandbox.url, FM_DATABASE: 'Stock', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const ended = await startCommand(['relay', ...flags], { env }).finished;
  expect(ended).toMatchObject({ code, stderr: expect.stringContaining(cause) });
  expect(ended.stderr).not.toContain('hunter2');
});
