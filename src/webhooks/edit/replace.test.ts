import { expect, test, vi } from 'vitest';
import { clientOf, connect } from '../../testing/connect.ts';
import { freeze, rowsReceived } from '../../testing/stuck.ts';
import { keyOf, specOf } from '../definition/identity.ts';
import { invokeWebhook } from '../send/invoke.ts';
import { createWebhook, deleteWebhook, listWebhooks } from './manage.ts';
import { finishEdit, replaceWebhook, undoEdit } from './replace.ts';
import { replacesMark, unfinishedEdits } from '../definition/unfinished.ts';

const agree = { confirmDrop: async () => true };
const refuse = { confirmDrop: async () => false };
const mended = (old, changes = {}) => ({ ...specOf(old), select: 'ROWID,"id"', ...changes });
const writes = ({ requests }) =>
  requests.filter(({ method }) => method === 'POST').map(({ url }) => url.split('.').at(-1));

test('adds, resends and only then deletes, and lists what cannot be sent again', async () => {
  const connected = await connect();
  const { shop, sandbox, receiver } = connected;
  const old = await freeze(connected, [
    ['UPDATE', 5],
    ['ADD', 6, 5],
    ['UPDATE', 9999],
    ['DELETE', 7],
    ['DELETE', -1],
    ['SCHEMA'],
  ]);
  const confirmDrop = vi.fn(async () => true);
  sandbox.requests.length = 0;

  const result = await replaceWebhook(shop, old, mended(old), { confirmDrop });
  expect(result).toMatchObject({ outcome: 'replaced', resent: 2, webhook: { id: 2 } });
  expect(writes(sandbox)).toEqual(['Add', 'Invoke(2)', 'Delete(1)']);
  expect(rowsReceived(receiver)).toEqual([5, 6]);
  expect(confirmDrop.mock.calls).toEqual([
    [
      [
        { operation: 'DELETE', rowId: 7, reason: 'operation' },
        { operation: 'DELETE', rowId: -1, reason: 'all-deleted' },
        { operation: 'SCHEMA', rowId: undefined, reason: 'operation' },
        { operation: 'UPDATE', rowId: 9999, reason: 'record-deleted' },
      ],
    ],
  ]);
});

test('the key stays through edits, and saving with no change sends nothing', async () => {
  const connected = await connect();
  const { shop, sandbox } = connected;
  const old = await freeze(connected, []);
  const { webhook: second } = await replaceWebhook(shop, old, mended(old), refuse);
  const { webhook: third } = await replaceWebhook(shop, second, { ...specOf(second), filter: '"id" gt 1' }, refuse);
  expect(keyOf(second)).toMatch(/^wh_/);
  expect(keyOf(third)).toBe(keyOf(second));
  expect(unfinishedEdits(await listWebhooks(shop))).toEqual([]);

  sandbox.requests.length = 0;
  const same = await replaceWebhook(shop, third, { ...specOf(third), select: ' ROWID , "id"' }, refuse);
  expect([same.outcome, sandbox.requests]).toEqual(['unchanged', []]);
});

test('row ids never go to another table, and a change queued while the user decides is asked about too', async () => {
  const connected = await connect();
  const { shop, file, sandbox } = connected;
  const old = await freeze(connected, [['UPDATE', 5]]);
  const asked = [];
  await replaceWebhook(shop, old, mended(old, { table: 'Customers' }), {
    confirmDrop: async (leftovers) => {
      if (asked.push(...leftovers) === 1) file.update('Orders', 8, { Status: 'Paid' });
      return true;
    },
  });
  expect(asked.map(({ rowId, reason }) => `${rowId} ${reason}`)).toEqual(['5 table-changed', '8 table-changed']);
  expect(writes(sandbox).join()).not.toContain('Invoke');
});

test('with the new receiver down, the rows stay in the old queue until they can be sent', async () => {
  const connected = await connect();
  const { shop, receiver, file } = connected;
  const old = await freeze(connected, [['UPDATE', 5]]);
  await receiver.stop();
  expect(await replaceWebhook(shop, old, mended(old), refuse)).toMatchObject({
    outcome: 'unfinished',
    leftovers: [{ rowId: 5, reason: 'not-delivered' }],
  });
  expect(file.webhook(old.id).queue).toHaveLength(1);

  await receiver.start();
  const [edit] = unfinishedEdits(await listWebhooks(shop));
  expect(await finishEdit(shop, edit, refuse)).toMatchObject({ outcome: 'replaced', resent: 1 });
  expect(rowsReceived(receiver)).toEqual([5]);
});

test('undo takes the new webhook away and leaves the old queue', async () => {
  const connected = await connect();
  const { shop, file } = connected;
  const old = await freeze(connected, [
    ['UPDATE', 5],
    ['DELETE', 6],
  ]);
  await replaceWebhook(shop, old, mended(old), refuse);
  await undoEdit(shop, unfinishedEdits(await listWebhooks(shop))[0]);
  expect(file.webhooks()).toMatchObject([{ id: old.id, select: old.select, queue: [{}, {}] }]);
});

test('edit, delete and invoke stop when the id has passed to another webhook', async () => {
  const connected = await connect();
  const { shop, file, sandbox, spec } = connected;
  const seen = await freeze(connected, []);
  file.deleteWebhook(seen.id);
  expect(await shop.webhooks.add(spec({ table: 'Customers' }))).toEqual({ id: seen.id });
  sandbox.requests.length = 0;

  const conflict = { kind: 'conflict' };
  await expect(replaceWebhook(shop, seen, mended(seen), agree)).rejects.toMatchObject(conflict);
  await expect(deleteWebhook(shop, seen)).rejects.toMatchObject(conflict);
  await expect(invokeWebhook(shop, seen, [1])).rejects.toMatchObject(conflict);
  expect(writes(sandbox)).toEqual([]);
});

test('a later webhook with the old id is not taken for the old side of a finished edit', async () => {
  const connected = await connect();
  const { shop, spec } = connected;
  const old = await freeze(connected, []);
  await replaceWebhook(shop, old, mended(old), agree);
  expect((await createWebhook(shop, spec())).id).toBe(old.id);
  expect(unfinishedEdits(await listWebhooks(shop))).toEqual([]);
});

test('of two people who edit at once, at most one wins, wherever their requests cross', async () => {
  const connected = await connect();
  const { sandbox, file, shop, receiver } = connected;
  const outcomes = new Set();
  for (let at = 0, crossed = true; crossed; at++) {
    for (const { id } of file.webhooks()) file.deleteWebhook(id);
    receiver.deliveries.length = 0;
    const old = await freeze(connected, [['UPDATE', 5]]);
    const edit = (filter) =>
      replaceWebhook(clientOf(sandbox).database('Shop'), old, mended(old, { filter }), refuse).then(
        () => filter,
        ({ kind }) => kind,
      );
    // The second person's whole edit runs just before the first one's nth request.
    let count = 0;
    let second;
    sandbox.intercept(async () => {
      if (count++ === at) second = await edit('"id" gt 2');
      return undefined;
    });
    const first = await edit('"id" gt 1');
    sandbox.intercept(undefined);
    crossed = second !== undefined;

    const winners = [first, second ?? 'conflict'].filter((outcome) => outcome !== 'conflict');
    expect(
      (await listWebhooks(shop)).map(({ filter }) => filter),
      `crossing at ${at}`,
    ).toEqual(winners);
    expect(winners).toHaveLength(1);
    expect(rowsReceived(receiver)).toContain(5);
    outcomes.add(winners[0]);
  }
  expect(outcomes.size).toBe(2);
});

test('two edits in lockstep leave one webhook, with no row lost', async () => {
  const connected = await connect();
  const { sandbox, file, receiver } = connected;
  const old = await freeze(connected, [['UPDATE', 5]]);
  await Promise.allSettled(
    ['"id" gt 1', '"id" gt 2'].map((filter) =>
      replaceWebhook(clientOf(sandbox).database('Shop'), old, mended(old, { filter }), refuse),
    ),
  );
  expect(file.webhooks()).toHaveLength(1);
  expect([...rowsReceived(receiver), ...file.webhooks()[0].queue.flatMap(({ rowIDs }) => rowIDs)]).toContain(5);
});

test('a Finish and an Undo that cross leave one webhook', async () => {
  const connected = await connect();
  const { sandbox, shop, file } = connected;
  const old = await freeze(connected, [['DELETE', 5]]);
  await replaceWebhook(shop, old, mended(old), refuse);
  const [edit] = unfinishedEdits(await listWebhooks(shop));
  sandbox.intercept(async ({ url }) => {
    if (url.endsWith(`Delete(${old.id})`)) await undoEdit(clientOf(sandbox).database('Shop'), edit);
    return undefined;
  });
  await expect(finishEdit(shop, edit, agree)).rejects.toThrow('created again');
  expect(file.webhooks()).toMatchObject([{ select: 'ROWID,"id"' }]);
});

test('the mark that webhooks on users’ servers carry stays as it is, and says nothing of secrets', () => {
  const old = { id: 7, table: 'T', url: 'https://a.invalid', select: 'id', filter: '', notifySchemaChanges: false };
  const holding = (secret) => ({ ...old, headers: { 'X-Webhook-Key': 'k', Authorization: secret } });
  const mark = (before, after) => replacesMark(holding(before), holding(after));
  expect([mark('one', 'one'), mark('two', 'two')]).toEqual(['7.457af19a', '7.457af19a']);
  expect([mark('one', 'two'), mark('two', 'three')]).toEqual(['7.007707f4', '7.007707f4']);
});

test('a webhook that takes over the old id with another secret is no side of the finished edit', async () => {
  const { shop, spec } = await connect();
  const old = await createWebhook(shop, spec({ headers: { Authorization: 'tenant-a' } }));
  await replaceWebhook(shop, old, mended(old), refuse);
  const other = await createWebhook(shop, spec({ headers: { Authorization: 'tenant-b' } }));
  expect(other.id).toBe(old.id);
  expect(unfinishedEdits(await listWebhooks(shop))).toEqual([]);
});

test('Undo stops for entries in the new webhook that the user has not seen', async () => {
  const connected = await connect();
  const { shop, file, receiver } = connected;
  const old = await freeze(connected, [['DELETE', 5]]);
  const { webhook: successor } = await replaceWebhook(shop, old, mended(old, { table: 'Customers' }), refuse);
  receiver.answerWith(503);
  file.update('Customers', 1, {});
  await expect(undoEdit(shop, { old, successor })).rejects.toThrow('queued since you looked');
  expect(file.webhooks()).toHaveLength(2);
});

test.each([
  ['a table that cannot be queried', async () => ['Orders~archive', 'Orders~archive']],
  ['a table named by id, then by name', async ({ schema }) => [(await schema.table('Orders')).id, 'Orders']],
])('the queue of %s is sent again', async (_, tablesOf) => {
  const { shop, file, receiver, spec } = await connect();
  const [before, after] = await tablesOf(shop);
  const old = await createWebhook(shop, spec({ table: before, select: 'id' }));
  file.update(after, 1, {});
  expect(await replaceWebhook(shop, old, mended(old, { table: after }), refuse)).toMatchObject({ outcome: 'replaced' });
  expect(rowsReceived(receiver)).toEqual([1]);
});
