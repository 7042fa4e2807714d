import { describe, expect, test, vi } from 'vitest';
import { htmlReply } from '../../sandbox/http/exchange.ts';
import { clientOf, connect } from '../../testing/connect.ts';
import { freeze, invokeCount, refusing, sortedRowsReceived, upTo } from '../../testing/stuck.ts';
import { specOf } from '../definition/identity.ts';
import { replaceWebhook } from './replace.ts';

const ROWS = upTo(150);
const without = (...rowIds) => ROWS.filter((id) => !rowIds.includes(id));

/** A webhook frozen by a bare `id` with 150 rows queued, and a user who agrees to lose what can never be sent. */
async function frozen(options = {}, more = []) {
  const world = await connect(options);
  const old = await freeze(world, [...ROWS.map((id) => ['UPDATE', id]), ...more]);
  const confirmDrop = vi.fn(async () => true);
  const repair = (extra = {}, changes = {}, database = world.shop) =>
    replaceWebhook(database, old, { ...specOf(old), select: 'ROWID,"id"', ...changes }, { confirmDrop, ...extra });
  const queues = () => world.file.webhooks().map(({ select, queue }) => [select, queue.length]);
  return { ...world, old, repair, confirmDrop, queues, received: () => sortedRowsReceived(world.receiver) };
}
const kept = (entries) => [
  ['ROWID,id', entries],
  ['ROWID,"id"', 0],
];
const REPLACED = [['ROWID,"id"', 0]];

describe.each([
  ['newer', { profile: 'newer' }],
  ['a server that reports every error as 1631', { quirks: { receiverErrors: 'url-error' } }],
  ['contrary', { profile: 'contrary' }],
])('on %s', (_, options) => {
  test.each(['answers 503', 'answers 422 to everything', 'is down'])(
    'a receiver that %s costs a few calls, and the old queue stays though dropping is allowed',
    async (fault) => {
      const { receiver, sandbox, repair, confirmDrop, queues, received } = await frozen(options, [['DELETE', 200]]);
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

describe('a slow Invoke', () => {
  const sizes = ({ deliveries }) => deliveries.map(({ body }) => body.value.length);

  test('is waited for beyond the timeout of other calls', async () => {
    const { sandbox, repair, received } = await frozen();
    let timeoutMs = 30_000;
    sandbox.intercept(async ({ url }) => {
      // Only the Invoke runs under the short timeout, so that a slow machine adds no fault of its own.
      timeoutMs = url.includes('Get(2)') && isBeforeInvoke ? 1000 : 30_000;
      if (url.includes('Get(2)')) isBeforeInvoke = false;
      if (url.includes('Invoke') && invokeCount(sandbox) === 1) await new Promise((done) => setTimeout(done, 1200));
      return undefined;
    });
    let isBeforeInvoke = false;
    const hurried = clientOf(sandbox, {
      get timeoutMs() {
        return timeoutMs;
      },
    }).database('Shop');
    await repair({ onProgress: ({ sent }) => (isBeforeInvoke = sent === 0) }, {}, hurried);
    expect([received(), invokeCount(sandbox)]).toEqual([ROWS, 2]);
  });

  test('shows progress, and makes the next batch smaller', async () => {
    const { receiver, repair, received } = await frozen({}, [['ADD', ...upTo(300, 151)]]);
    const onProgress = vi.fn();
    await repair({ onProgress, now: () => 500 * received().length });
    expect(sizes(receiver)).toEqual([100, 50, 25, 25, 25, 25, 25, 25]);
    expect(onProgress.mock.calls.slice(0, 2).flat()).toEqual([
      { sent: 0, total: 300, batch: 100 },
      { sent: 100, total: 300, batch: 50 },
    ]);
  });

  test('keeps its size where fewer rows take just as long', async () => {
    const { receiver, repair } = await frozen({}, [['ADD', ...upTo(300, 151)]]);
    await repair({ now: () => 35_000 * receiver.deliveries.length });
    expect(sizes(receiver)).toEqual([100, 50, 100, 50]);
  });

  test('that a web server cuts off is sent again in halves, from where it was', async () => {
    const { sandbox, receiver, repair, received } = await frozen();
    sandbox.intercept(({ url }) =>
      url.includes('Invoke') && invokeCount(sandbox) === 2 ? htmlReply(504, 'Gateway Timeout') : undefined,
    );
    await repair();
    expect([sizes(receiver), received()]).toEqual([[100, 25, 25], ROWS]);
  });

  test('can be stopped, and a second try goes on from there, with the rows that changed meanwhile', async () => {
    const { sandbox, file, repair, received } = await frozen();
    const controller = new AbortController();
    sandbox.intercept(({ url }) => {
      if (!url.includes('Invoke') || invokeCount(sandbox) !== 2) return undefined;
      controller.abort();
      return 'hang';
    });
    await expect(repair({ signal: controller.signal })).rejects.toMatchObject({ kind: 'cancelled' });
    file.enqueue(file.webhook(1), { operation: 'UPDATE', rowIDs: [3] });
    expect(await repair()).toMatchObject({ outcome: 'replaced', resent: 150 });
    expect(received()).toEqual([1, 2, 3, ...upTo(150, 3)]);
  });
});

describe('on IIS', () => {
  const numbers = (rowIds) => rowIds.map((id) => `"Number" eq ${20_000 + id}`).join(' or ');

  test.each([
    ['no filter', '', ROWS],
    ['a filter that no URL holds', numbers(upTo(160, 21)), upTo(150, 21)],
  ])('a repair with %s sends the right rows', async (_, filter, expected) => {
    const quirks = { invokeAppliesFilter: false };
    const { sandbox, repair, received } = await frozen({ profile: 'odd-host', quirks });
    const { leftovers, unchecked } = await repair({}, { filter });
    expect([received(), leftovers.length, unchecked]).toEqual([expected, 150 - expected.length, undefined]);
    expect(sandbox.requests.filter(({ url }) => `${sandbox.url}/otto${url}`.length >= 2000)).toEqual([]);
  });

  test('a filter that cannot be cut is said to be unchecked', async () => {
    const { repair, received } = await frozen({ profile: 'odd-host' });
    const result = await repair({}, { filter: `"Status" ne '${'x'.repeat(2000)}'` });
    expect([result.unchecked, result.leftovers, received()]).toEqual([true, [], ROWS]);
  });
});

describe.each(['newer', 'limited'])('%s: a renamed table', (profile) => {
  async function renamed() {
    const world = await frozen({ profile });
    world.file.renameTable('Orders', 'Sales');
    return { ...world, edit: (askSameTable) => world.repair({ askSameTable }, { table: 'Sales' }) };
  }

  test('gets its rows sent once the user says that it is the same', async () => {
    const { edit, received, queues } = await renamed();
    await expect(edit(undefined)).rejects.toThrow('whether Sales is the table that was called Orders');
    expect(queues()).toEqual([['ROWID,id', 150]]);
    const ask = vi.fn(async () => true);
    await edit(ask);
    expect(ask.mock.calls).toEqual([[{ oldTable: 'Orders', newTable: 'Sales', rows: 150 }]]);
    expect([received(), queues()]).toEqual([ROWS, REPLACED]);
  });

  test('gets none sent if the user says that it is another', async () => {
    const { edit, received } = await renamed();
    const { leftovers } = await edit(async () => false);
    expect([received(), leftovers.filter(({ reason }) => reason === 'table-changed').length]).toEqual([[], 150]);
  });
});

test('a renamed table that the webhook names by id raises no question', async () => {
  const { shop, file, old, repair, received } = await frozen();
  old.table = file.webhook(old.id).tableName = file.table('Orders').entityId;
  file.renameTable('Orders', 'Sales');
  await repair({}, { table: 'Sales' }, shop);
  expect(received()).toEqual(ROWS);
});

test.each([
  ['newer', 'DELETE', 'operation'],
  ['limited', 'UPDATE', 'record-deleted'],
])('%s: one %s entry of 150,000 deleted rows is listed in a few requests', async (profile, operation, reason) => {
  const { sandbox, repair, received } = await frozen({ profile }, [[operation, ...upTo(151_000, 1001)]]);
  const { outcome, leftovers } = await repair();
  expect([outcome, received()]).toEqual(['replaced', ROWS]);
  expect(leftovers.filter((leftover) => leftover.reason === reason).length).toBe(150_000);
  expect(sandbox.requests.length).toBeLessThan(40);
});

test('quiet: a receiver’s error counts as delivered, which is the limit that the manual states', async () => {
  const { receiver, repair, received } = await frozen({ profile: 'quiet' });
  receiver.answerWith(503);
  expect([(await repair()).outcome, received()]).toEqual(['replaced', []]);
});
