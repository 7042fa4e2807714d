import { describe, expect, test, vi } from 'vitest';
import { frozen, REPLACED, ROWS } from '../../testing/frozen-edit.ts';
import { invokeCount, refusing, sortedRowsReceived, upTo } from '../../testing/stuck.ts';

const without = (...rowIds) => ROWS.filter((id) => !rowIds.includes(id));
const kept = (entries) => [
  ['ROWID,id', entries],
  ['ROWID,"id"', 0],
];

describe.each([
  ['newer', { profile: 'newer' }],
  ['a server that reports every error as 1631', { quirks: { receiverErrors: 'url-error' } }],
  ['contrary', { profile: 'contrary' }],
])('on %s', (_, options) => {
  test.each(['answers 503', 'answers 422 to everything', 'is down'])(
    'a receiver that %s costs a few calls, and the old queue stays though dropping is allowed',
    async (fault) => {
      // A retry that is under way when the receiver recovers would deliver its row twice.
      const unhurried = { ...options, retryMs: 60_000 };
      const { receiver, sandbox, repair, confirmDrop, queues, received } = await frozen(unhurried, [['DELETE', 200]]);
      if (fault === 'is down') await receiver.stop();
      else receiver.answerWith(Number(/\d+/.exec(fault)));
      const { outcome, leftovers } = await repair();
      expect(outcome).toBe('unfinished');
      expect(leftovers.filter(({ reason }) => reason === 'not-delivered')).toHaveLength(150);
      expect(confirmDrop).not.toHaveBeenCalled();
      expect(queues()).toEqual(kept(151));
      expect(invokeCount(sandbox)).toBeLessThanOrEqual(6);

      await receiver.start();
      receiver.answerWith(200);
      await repair();
      expect(confirmDrop.mock.calls).toEqual([[[{ operation: 'DELETE', rowId: 200, reason: 'operation' }]]]);
      expect([received(), queues()]).toEqual([ROWS, REPLACED]);
    },
  );

  test('batches shrink until a receiver that answers 413 above 20 records takes them', async () => {
    const { receiver, sandbox, repair, queues, received } = await frozen(options);
    receiver.answerWith((_path, { value }) => (value.length > 20 ? 413 : 200));
    expect(await repair()).toMatchObject({ outcome: 'replaced', resent: 150, leftovers: [] });
    expect([received(), queues()]).toEqual([ROWS, REPLACED]);
    expect(invokeCount(sandbox)).toBeLessThan(20);
  });

  test.each([1, 77, 150])(
    'record %i, refused with 422, is named and stays queued while all others arrive',
    async (bad) => {
      const { receiver, sandbox, repair, queues, received } = await frozen(options);
      receiver.answerWith(refusing(422, bad));
      expect(await repair()).toMatchObject({ outcome: 'unfinished', leftovers: [{ rowId: bad, reason: 'refused' }] });
      expect([[...new Set(received())], queues()]).toEqual([without(bad), kept(150)]);
      expect(invokeCount(sandbox)).toBeLessThan(30);

      const before = received();
      const confirmDropUndelivered = vi.fn(async () => true);
      await repair({ confirmDropUndelivered });
      expect(confirmDropUndelivered.mock.calls).toMatchObject([[[{ rowId: bad }], {}]]);
      expect([received(), queues()]).toEqual([before, REPLACED]);
    },
  );
});

test('a run of refused records is not taken for a receiver that is down', async () => {
  const { receiver, repair, received } = await frozen();
  const bad = [...upTo(30), 150];
  receiver.answerWith(refusing(422, ...bad));
  const { leftovers } = await repair();
  expect(leftovers.map(({ rowId, reason }) => [rowId, reason])).toEqual(bad.map((id) => [id, 'refused']));
  expect([...new Set(received())]).toEqual(without(...bad));
});

test('a moment’s trouble is not blamed on a record', async () => {
  const { receiver, repair, received } = await frozen();
  receiver.answerWith(() => (receiver.deliveries.length < 3 ? 500 : 200));
  expect([(await repair()).outcome, received()]).toEqual(['replaced', ROWS]);
});

test.each(['contrary', 'newer'])('%s: 149 arrive when a record is deleted during the edit', async (profile) => {
  const { sandbox, file, receiver, repair } = await frozen({ profile });
  sandbox.intercept(({ url }) => {
    if (url.includes('Invoke') && file.table('Orders').findRow(40)) file.remove('Orders', 40);
    return undefined;
  });
  expect((await repair()).outcome).toBe('replaced');
  // The deletion itself reaches the new webhook too, as a delivery of one row.
  const batches = receiver.deliveries.filter(({ body }) => body.value.length > 1);
  expect(sortedRowsReceived({ deliveries: batches })).toEqual(without(40));
});

test('contrary: a change that waits behind a failed batch is not lost when that batch is taken back', async () => {
  const { file, receiver, repair, received, queues } = await frozen({ profile: 'contrary' });
  receiver.answerWith((_path, { value }) => {
    if (receiver.deliveries.length === 0) file.update('Orders', 300, {});
    return value.length > 20 ? 413 : 200;
  });
  await repair();
  expect([received(), queues()]).toEqual([[...ROWS, 300], REPLACED]);
});

test('contrary: the new webhook is not swapped while only its own queue holds a change', async () => {
  const { file, receiver, repair, queues } = await frozen({ profile: 'contrary' });
  receiver.answerWith(() => {
    if (receiver.deliveries.length === 0) file.enqueue(file.webhook(2), { operation: 'UPDATE', rowIDs: [300] });
    return 413;
  });
  expect((await repair()).outcome).toBe('unfinished');
  expect(queues()).toEqual([
    ['ROWID,id', 150],
    ['ROWID,"id"', 2],
  ]);
});

test('contrary: while the processor is paused, the rows move to the new queue and arrive later', async () => {
  const { file, repair, received, queues } = await frozen({ profile: 'contrary' });
  file.setProcessorStatus('PAUSED');
  await repair();
  expect([received(), queues()]).toEqual([[], [['ROWID,"id"', 2]]]);
  file.setProcessorStatus('ACTIVE');
  await expect.poll(received, { timeout: 10_000 }).toEqual(ROWS);
});

test('quiet: a receiver’s error counts as delivered, which is the limit that the manual states', async () => {
  const { receiver, repair, received } = await frozen({ profile: 'quiet' });
  receiver.answerWith(503);
  expect([(await repair()).outcome, received()]).toEqual(['replaced', []]);
});
