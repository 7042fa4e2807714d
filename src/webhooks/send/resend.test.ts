import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { invokeCount, refusing, rowsReceived, sortedRowsReceived } from '../../testing/stuck.ts';
import { createWebhook } from '../edit/manage.ts';
import { planResend, resendJobSchema, runResend } from './resend.ts';

const upTo = (count, from = 1) => Array.from({ length: count }, (_, index) => from + index);

async function withRecords(count, profile) {
  const records = upTo(count).map((n) => ({ n }));
  const files = [{ name: 'Big', tables: [{ name: 'Items', fields: [{ name: 'n', type: 'number' }], records }] }];
  const connected = await connect({ profile, files });
  const database = connected.client.database('Big');
  const webhook = await createWebhook(database, connected.spec({ table: 'Items', select: 'ROWID' }));
  return { ...connected, database, webhook, file: connected.sandbox.file('Big') };
}

test.each([
  ['newer', 100_000],
  ['limited', 100_000],
  ['contrary', 3000],
])(
  'on the %s server, none of %i records is skipped while others come and go',
  { timeout: 300_000 },
  async (profile, count) => {
    const { database, webhook, file, receiver } = await withRecords(count, profile);
    // Past the webhook, which would otherwise deliver the changes itself and hide a skipped row.
    const table = file.table('Items');
    const deleted = new Set();
    const added = [];
    const onProgress = ({ lastRowId }) => {
      // Deleting rows that were sent is what makes plain paging skip.
      for (const id of [...upTo(15, lastRowId - 40), lastRowId + 150]) {
        if (id < 1 || id > count || deleted.has(id)) continue;
        deleted.add(id);
        table.remove(id);
      }
      if (lastRowId < count / 2) added.push(table.insert({ n: 0 }).id);
    };
    const job = await planResend(database, webhook, '');
    expect(job.required).toBe(count);
    const end = await runResend(database, webhook, job, { onProgress });

    expect(end).toMatchObject({ outcome: 'done', job: { failed: 0 } });
    const received = rowsReceived(receiver);
    const seen = new Set(received);
    expect([...upTo(count), ...added].filter((id) => !seen.has(id) && !deleted.has(id))).toEqual([]);
    expect(received).toHaveLength(seen.size);
    expect(deleted.size).toBeGreaterThan(count / 10);
  },
);

test('stops at a failing receiver or when cancelled, and resumes from what was stored', async () => {
  const { database, webhook, receiver } = await withRecords(450, 'newer');
  const stored = ({ job }) => resendJobSchema.parse(JSON.parse(JSON.stringify(job)));
  const job = await planResend(database, webhook, '"n" gt 20');

  const stopped = await runResend(database, webhook, job, { onProgress: () => receiver.answerWith(503) });
  expect(stopped).toMatchObject({ outcome: 'stopped', job: { required: 430, sent: 100, failed: 100 } });
  receiver.answerWith(200);

  const controller = new AbortController();
  const cancelled = await runResend(database, webhook, stored(stopped), {
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  expect(cancelled).toMatchObject({ outcome: 'cancelled', job: { sent: 200, failed: 0 } });

  expect(await runResend(database, webhook, stored(cancelled))).toMatchObject({ outcome: 'done', job: { sent: 430 } });
  expect(rowsReceived(receiver)).toEqual(upTo(430, 21));
});

test('a job that version 1 stored still resumes', async () => {
  const { database, webhook, receiver } = await withRecords(5, 'newer');
  const job = resendJobSchema.parse({ version: 1, filter: '', required: 5, sent: 3, failed: 2, lastRowId: 3 });
  await runResend(database, webhook, job);
  expect(rowsReceived(receiver)).toEqual([4, 5]);
});

test.each(['newer', 'limited'])(
  '%s: refused records are named, and hold up no other, across pages',
  async (profile) => {
    const { database, webhook, receiver } = await withRecords(2100, profile);
    receiver.answerWith(refusing(500, 1, 2000));
    const end = await runResend(database, webhook, await planResend(database, webhook, ''));
    expect(end).toMatchObject({ outcome: 'done', job: { sent: 2098, refused: [1, 2000] }, refusal: { code: '500' } });
    expect([...new Set(sortedRowsReceived(receiver))]).toEqual(upTo(2100).filter((id) => id !== 1 && id !== 2000));
  },
);

test('wherever it is stopped while it looks for a refused record, resuming sends each other row once', async () => {
  const { database, webhook, receiver } = await withRecords(40, 'newer');
  receiver.answerWith(refusing(422, 1, 25));
  let end = { outcome: 'cancelled', job: await planResend(database, webhook, '') };
  let runs = 0;
  for (; end.outcome === 'cancelled'; runs++) {
    const controller = new AbortController();
    // Stopping between a probe and the second try of the row before it leaves a sent row ahead of the others.
    let steps = 0;
    const onProgress = () => ++steps > runs && controller.abort();
    const job = resendJobSchema.parse(JSON.parse(JSON.stringify(end.job)));
    end = await runResend(database, webhook, job, { signal: controller.signal, onProgress });
  }
  expect(runs).toBeGreaterThan(2);
  expect(end).toMatchObject({ outcome: 'done', job: { sent: 38, refused: [1, 25], ahead: [] } });
  expect(sortedRowsReceived(receiver)).toEqual(upTo(40).filter((id) => id !== 1 && id !== 25));
});

test('a receiver that goes down halfway costs a few calls, and no row is blamed', async () => {
  const { database, webhook, receiver, sandbox } = await withRecords(450, 'newer');
  const job = await planResend(database, webhook, '');
  const end = await runResend(database, webhook, job, { onProgress: () => void receiver.stop() });
  expect(end).toMatchObject({ outcome: 'stopped', job: { sent: 100, lastRowId: 100, refused: [] } });
  expect(invokeCount(sandbox)).toBe(1 + 7);
});

test('where an Invoke is queued, it stops at the batch that fails and adds nothing behind it', async () => {
  const { database, webhook, receiver, file } = await withRecords(250, 'contrary');
  receiver.answerWith(refusing(422, 150));
  const end = await runResend(database, webhook, await planResend(database, webhook, ''));
  expect(end).toMatchObject({
    outcome: 'stopped',
    job: { sent: 100 },
    error: { advice: expect.stringContaining('stays in the webhook’s queue') },
    isBlocked: true,
  });
  expect(file.webhooks()).toMatchObject([{ id: webhook.id, queue: [{ rowIDs: upTo(100, 101) }] }]);
});
