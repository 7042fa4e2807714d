import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../testing/connect.ts';
import { writes } from '../testing/manifest.ts';
import { startCommand } from '../testing/process.ts';
import { invokeCount, refusing, sortedRowsReceived, upTo } from '../testing/stuck.ts';
import { ProgressLines } from './sending.ts';

vi.setConfig({ testTimeout: 120_000 });

async function setUp(select, options = {}) {
  const world = await connect(options);
  const { sandbox, file, receiver } = world;
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const env = { FM_SERVER: sandbox.url, FM_DATABASE: 'Shop', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const start = (...words) => startCommand(words, { cwd: folder, env });
  file.addWebhook({
    tableName: 'Orders',
    webhook: receiver.url,
    select,
    headers: { 'X-Webhook-Key': 'orders-to-erp' },
  });
  const apply = (table, ...flags) => {
    const entry = { key: 'orders-to-erp', table, url: receiver.url, select: ['ROWID', 'id'] };
    writeFileSync(join(folder, 'a.json'), JSON.stringify(entry));
    return start('apply', 'a.json', '--yes', ...flags).finished;
  };
  const queue = (operation, rowIDs) => file.enqueue(file.webhook(1), { operation, rowIDs });
  const resend = (...words) => start('resend', ...words).finished;
  return { ...world, start, apply, queue, resend, received: () => sortedRowsReceived(receiver) };
}
const having = (text) => expect.stringContaining(text);

test('--drop-queued does not cover a failed send, and --drop-undelivered covers only the rows that it names', async () => {
  const { apply, queue, file, receiver, received } = await setUp('ROWID,id');
  queue('UPDATE', upTo(150));
  queue('DELETE', [200]);
  receiver.answerWith(503);
  const down = await apply('Orders', '--drop-queued', '--drop-undelivered', '77');
  expect(down).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/account now signed in.*150 queued changes did not reach.*HTTP 503.*1-150/s),
  });
  expect(file.webhook(1).queue).toHaveLength(2);

  receiver.answerWith(refusing(422, 77));
  const picky = await apply('Orders', '--drop-queued');
  expect(picky).toMatchObject({ code: 1, stdout: expect.stringMatching(/refused this record.*422.*UPDATE 77\n/) });
  expect(picky.stderr).toMatch(/sent 0 of 150 queued records.*--drop-undelivered/s);
  expect(received()).toEqual(upTo(150).filter((id) => id !== 77));
  expect(file.webhook(1).queue).toHaveLength(2);

  expect((await apply('Orders', '--drop-queued', '--drop-undelivered', '77')).code).toBe(0);
  expect(file.webhooks()).toMatchObject([{ id: 2 }]);
  expect(received()).toHaveLength(149);
});

test('a second apply goes on where the first stopped, so a receiver with a quota gets every row', async () => {
  const { apply, queue, receiver, received } = await setUp('ROWID,id');
  queue('UPDATE', upTo(150));
  receiver.answerWith(() => (receiver.deliveries.length % 2 === 0 ? 200 : 429));
  expect([(await apply('Orders')).code, (await apply('Orders')).code]).toEqual([1, 0]);
  expect(received()).toEqual(upTo(150));
});

test('a renamed table needs an answer, which --drop-queued is not', async () => {
  const { apply, queue, file, sandbox, received } = await setUp('ROWID,id');
  queue('UPDATE', upTo(150));
  file.renameTable('Orders', 'Sales');
  expect(await apply('Sales', '--drop-queued')).toMatchObject({ code: 1, stderr: having('--same-table') });
  expect(await apply('Sales', '--no-same-table')).toMatchObject({
    code: 1,
    stderr: having('150 queued changes would'),
  });
  expect(writes(sandbox)).toBe(0);
  expect((await apply('Sales', '--same-table')).code).toBe(0);
  expect(received()).toEqual(upTo(150));
});

test('resend goes on after a failure and after Ctrl-C, and exits 0 only at the end', async () => {
  const { resend, start, receiver, sandbox, received } = await setUp('ROWID');
  const words = ['orders-to-erp', '--filter', '"Number" gt 20010'];
  receiver.answerWith(() => (receiver.deliveries.length === 1 ? 503 : 200));
  expect(await resend(...words)).toMatchObject({
    code: 1,
    stdout: having('Sent 100 of 310 records'),
    stderr: expect.stringMatching(/Sent 0 of 310.*HTTP 503.*--after 110\./s),
  });

  sandbox.intercept(({ url }) => (url.includes('Invoke') && invokeCount(sandbox) === 4 ? 'hang' : undefined));
  const second = start('resend', ...words, '--after', '110');
  await expect.poll(() => invokeCount(sandbox), { timeout: 60_000 }).toBe(4);
  expect(await second.interrupt()).toMatchObject({ code: 1, stderr: having('--after 210.') });

  expect(await resend(...words, '--after', '210')).toMatchObject({ code: 0, stdout: having('Sent 110 of 110') });
  expect(received()).toEqual(upTo(320, 11));
});

test('resend --rows names the rows that did not arrive, and exits 1', async () => {
  const { resend, receiver, received } = await setUp('ROWID');
  receiver.answerWith(refusing(422, 7));
  expect(await resend('1', '--rows', '5-9,9999', '--batch-size', '2')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/no record has the row id: 9999\n.*Refused by the receiver: 7\n/s),
    stderr: having('2 records were not sent'),
  });
  expect(received()).toEqual([5, 6, 8, 9]);
  expect(Math.max(...receiver.deliveries.map(({ body }) => body.value.length))).toBe(2);
});

test('where an Invoke is queued, resend --recreate clears the batch that an earlier run left', async () => {
  const { resend, receiver, received, file } = await setUp('ROWID', { profile: 'contrary' });
  receiver.answerWith((_path, { value }) => (value.length > 20 ? 413 : 200));
  const words = ['orders-to-erp', '--rows', '1-40'];
  expect(await resend(...words)).toMatchObject({ code: 1, stderr: having('Add --recreate') });
  expect(await resend(...words, '--recreate')).toMatchObject({ code: 0, stdout: having('has id 2') });
  expect([received(), file.webhooks()]).toMatchObject([upTo(40), [{ queue: [] }]]);
});

test('resend sends nothing on a dry run or a mistake', async () => {
  const { resend, sandbox } = await setUp('ROWID');
  const cases: [words: string[], code: number, text: string][] = [
    [['1', '--dry-run'], 0, '320 records of Orders to send'],
    [['nobody'], 1, 'No webhook in Shop has that key or id'],
    [['1', '--filter', '"Gone" eq 1'], 1, 'does not exist'],
    [['1', '--rows', ''], 2, 'at least one row id'],
    [['1', '--rows', '1', '--filter', 'x'], 2, 'cannot be used with'],
  ];
  for (const [words, code, text] of cases) {
    const result = await resend(...words);
    expect([result.code, result.stdout + result.stderr]).toEqual([code, having(text)]);
  }
  expect(writes(sandbox)).toBe(0);
});

test('a long call prints a line every ten seconds, until it ends', () => {
  vi.useFakeTimers();
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => {
    vi.useRealTimers();
    printed.mockRestore();
  });
  const progress = new ProgressLines();
  progress.update('Sent 0.', 100);
  vi.advanceTimersByTime(25_000);
  progress.stop();
  vi.advanceTimersByTime(25_000);
  expect(printed.mock.calls.flat()).toEqual(['Sent 0.', having('100 records, 10 s'), having('100 records, 20 s')]);
});
