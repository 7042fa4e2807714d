import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { listWebhooks } from '../edit/manage.ts';
import { replaceWebhook } from '../edit/replace.ts';
import { memorySchema } from './memory.ts';
import { isStalled, markQueue } from './movement.ts';
import { checkHealth } from './status.ts';

/** Repeated checks on an injected clock, with the memory passed through JSON each time. */
async function watching(options = {}) {
  const world = await connect({ files: [{ name: 'Other', tables: [{ name: 'T', fields: ['a'] }] }] });
  let memory;
  const check = async (seconds: number) => {
    const result = await checkHealth(world.client, { ...options, memory, now: seconds * 1000 });
    memory = memorySchema.parse(JSON.parse(JSON.stringify(result.memory)));
    return result;
  };
  const kindsAt = async (seconds: number) => (await check(seconds)).report.findings.map(({ kind }) => kind);
  const add = (changes = {}) =>
    world.file.addWebhook({ tableName: 'Orders', webhook: world.receiver.url, select: 'ROWID', ...changes });
  return { ...world, check, kindsAt, add };
}

test('a queue is stalled once it has stood still for a minute, until the receiver gets its records', async () => {
  const { file, sandbox, receiver, add, kindsAt } = await watching({ database: 'Shop' });
  add();
  file.setStalled(true);
  file.insert('Orders');
  expect(await kindsAt(0)).toEqual([]);
  file.insert('Orders');
  expect([await kindsAt(59), await kindsAt(60)]).toEqual([[], ['stalled']]);
  sandbox.requests.length = 0;
  expect([await kindsAt(61), sandbox.requests.filter(({ url }) => url.includes('GetAll')).length]).toEqual([
    ['stalled'],
    1,
  ]);
  expect(receiver.deliveries).toEqual([]);
  file.setStalled(false);
  await expect.poll(() => file.webhook(1).queue).toEqual([]);
  expect([receiver.deliveries.length, await kindsAt(90)]).toEqual([2, []]);
});

test('a busy queue that holds the same entry at each check is not stalled', async () => {
  const { file, sandbox, receiver, add, kindsAt } = await watching({ database: 'Shop' });
  const id = add();
  const change = () => {
    file.setStalled(true);
    file.update('Orders', file.rowIds('Orders')[0], { Number: 1 });
  };
  change();
  expect(await kindsAt(0)).toEqual([]);
  file.setStalled(false);
  await expect.poll(() => file.webhook(id).queue).toEqual([]);
  change();
  // The entry is sent just after the check's first look.
  let looks = 0;
  sandbox.intercept(({ url }) => {
    if (url.includes('GetAll') && ++looks === 2) file.setStalled(false);
  });
  expect(await kindsAt(60)).toEqual([]);
  expect(receiver.deliveries).toHaveLength(2);
});

test.each([
  [[1, 2], [1, 2, 3], true],
  [[1, 2], [2, 3, 4], false],
  [[1, 2, 1], [1, 3, 1, 4], false],
  [[1, 1, 1], [1, 1], false],
  [[], [1], false],
])('a queue that goes from rows %j to %j is stalled: %s', (before, after, expected) => {
  const queue = (rows) => rows.map((row) => ({ operation: 'UPDATE', rowIds: [row], attempts: 0 }));
  const mark = markQueue(queue(after), markQueue(queue(before), undefined, 0), 60_000);
  expect(isStalled(mark, 60_000)).toBe(expected);
});

test('an edit keeps the identity, even one that changes the table and URL of a webhook without a key', async () => {
  const { shop, spec, add, check } = await watching({ database: 'Shop' });
  add();
  const looks = [await check(0)];
  for (const changes of [{ table: 'Customers', url: 'https://b.invalid', select: 'ROWID' }, {}]) {
    const [old] = await listWebhooks(shop);
    await replaceWebhook(shop, old, spec(changes), { confirmDrop: async () => true });
    looks.push(await check(looks.length));
  }
  const seen = looks.map(({ report }) => report.databases[0].webhooks[0]);
  expect(seen.map(({ id }) => id)).toEqual([1, 2, 1]);
  expect(new Set(seen.map(({ identity }) => identity)).size).toBe(1);
  expect(looks.flatMap(({ report }) => report.findings)).toEqual([]);
});

test('a reused id is another webhook, and what is gone is reported for a week, without its secrets', async () => {
  const { file, add, check, kindsAt } = await watching({ database: 'Shop' });
  const first = { webhook: 'https://a.invalid/?token=swordfish', headers: { Authorization: 'Bearer swordfish' } };
  add(first);
  await check(0);
  file.deleteWebhook(1);
  expect(add({ webhook: 'https://b.invalid' })).toBe(1);
  const result = await check(30);
  expect(result.report).toMatchObject({ status: 'problem', findings: [{ kind: 'gone', database: 'Shop' }] });
  expect(JSON.stringify(result)).not.toContain('swordfish');
  add(first);
  expect(await kindsAt(60)).toEqual([]);

  file.deleteWebhook(2);
  const [{ id }] = (await check(90)).report.findings;
  expect(await kindsAt(6 * 86_400)).toEqual(['gone']);
  expect(await check(8 * 86_400)).toMatchObject({ report: { findings: [] }, forgotten: [id] });
});

test('a file that drops out of the list is a problem, and an outage forgets nothing', async () => {
  const { sandbox, file, add, kindsAt } = await watching();
  add();
  expect(await kindsAt(0)).toEqual([]);
  sandbox.file('Other').setOpen(false);
  expect(await kindsAt(30)).toEqual([]);
  file.setOpen(false);
  expect(await kindsAt(60)).toEqual(['file-gone']);
  sandbox.setODataEnabled(false);
  expect(await kindsAt(90)).toEqual(['server']);
  sandbox.setODataEnabled(true);
  file.setOpen(true);
  file.deleteWebhook(1);
  expect(await kindsAt(120)).toEqual(['gone']);
});

test('a file that refuses the login is left alone for five minutes', async () => {
  const { sandbox, file, check } = await watching({ database: 'Shop' });
  file.setRefusal(214);
  for (const seconds of [0, 30, 299]) expect((await check(seconds)).report.findings[0].cause).toContain('locked');
  expect(sandbox.requests.filter(({ url }) => url.includes('Shop'))).toHaveLength(1);
  file.setRefusal(undefined);
  expect((await check(300)).report.status).toBe('ok');
});

test('a doorbell that its relay removes is not reported as gone, unlike a webhook beside it', async () => {
  const { file, add, kindsAt } = await watching({ database: 'Shop' });
  const [doorbell, other] = [add({ headers: { 'X-Webhook-Doorbell': 'store' } }), add({ tableName: 'Customers' })];
  expect(await kindsAt(0)).toEqual([]);
  file.deleteWebhook(doorbell);
  expect(await kindsAt(1)).toEqual([]);
  file.deleteWebhook(other);
  expect(await kindsAt(2)).toEqual(['gone']);
});
