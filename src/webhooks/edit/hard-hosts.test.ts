import { describe, expect, test, vi } from 'vitest';
import { htmlReply } from '../../sandbox/http/exchange.ts';
import { clientOf } from '../../testing/connect.ts';
import { frozen, REPLACED, ROWS } from '../../testing/frozen-edit.ts';
import { invokeCount, upTo } from '../../testing/stuck.ts';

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
