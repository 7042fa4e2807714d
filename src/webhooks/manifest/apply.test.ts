import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatSelect } from '../../filemaker/names.ts';
import { profiles } from '../../sandbox/behaviour/profiles.ts';
import { clientOf, connect } from '../../testing/connect.ts';
import { apply, plan, writes } from '../../testing/manifest.ts';
import { withIdentity } from '../definition/identity.ts';
import { listWebhooks } from '../edit/manage.ts';
import { exportWebhooks } from './export.ts';

type World = Awaited<ReturnType<typeof connect>>;

function clear({ file }: World) {
  for (const { id, suffixed } of file.webhooks()) file.deleteWebhook(id, suffixed);
}

test('export, then apply onto an empty database, gives equal webhooks', async () => {
  const world = await connect();
  const { shop, file, receiver } = world;
  const names = (await shop.schema.table('Legacy Import'))!.fields.map(({ name }) => name);
  const value = fc.string({ unit: fc.constantFrom('$', '{', '}', '${A}', 'é', '"', '\\', 'x y'), maxLength: 5 });
  const spec = fc
    .record({
      table: fc.constant('Legacy Import'),
      url: fc.constantFrom('/a', '/a?t=1', '/a?t=2', '/${b}?k=$${c}').map((path) => receiver.url + path),
      select: fc.shuffledSubarray(['ROWID', ...names], { maxLength: 5 }).map(formatSelect),
      filter: fc.constantFrom('', '"count" gt 1', `"Größe" eq '\${x}'`),
      headers: fc.dictionary(fc.constantFrom('Authorization', 'X-A', 'X_A', 'Accept'), value),
      notifySchemaChanges: fc.boolean(),
      maxFailedAttempts: fc.nat(2),
      queryHeaders: fc.constantFrom<Record<string, string>>({}, { Prefer: 'fmodata.entity-ids' }),
    })
    .chain((each) => fc.tuple(fc.constant(each), fc.option(fc.string({ unit: 'grapheme' })), fc.boolean()));
  const contents = () =>
    file
      .webhooks()
      .map((each) => JSON.stringify({ ...each, id: 0, headers: Object.entries(each.headers).map(String).sort() }))
      .sort();
  await fc.assert(
    fc.asyncProperty(fc.array(spec, { maxLength: 4 }), fc.boolean(), async (specs, includeSecrets) => {
      clear(world);
      for (const [index, [each, name, hasKey]] of specs.entries())
        await shop.webhooks.add(withIdentity(each, { name: name ?? undefined, key: hasKey ? `k${index}` : undefined }));
      const before = contents();
      const { text, secrets } = exportWebhooks(await listWebhooks(shop), { includeSecrets });
      expect((await plan(shop, text)).map(({ action }) => action)).toEqual(specs.map(() => 'unchanged'));
      clear(world);
      await apply(shop, text, { values: Object.fromEntries(secrets) });
      expect(contents()).toEqual(before);
    }),
    { numRuns: 25 },
  );
});

/** One to change with a queue, one of another tool to change, one to keep, one to prune, and three to create. */
function stage(world: World) {
  const { file, receiver } = world;
  const at = (path: string) => `${receiver.url}/${path}`;
  clear(world);
  file.setProcessorStatus('PAUSED');
  file.addWebhook({ tableName: 'Orders', webhook: at('old'), select: 'id', headers: { 'X-Webhook-Key': 'a' } });
  file.enqueue(file.webhook(1), { operation: 'UPDATE', rowIDs: [7] });
  file.addWebhook({ tableName: 'Customers', webhook: at('b'), select: 'Name' });
  file.addWebhook({ tableName: 'Products', webhook: at('c'), select: 'name, Sizes[2]', filter: 'price gt 1 ' });
  file.addWebhook({ tableName: 'Returns', webhook: at('pruned') });
  const advanced = { maxFailedAttempts: 5, queryHeaders: { Prefer: 'fmodata.entity-ids' } };
  return [
    { key: 'a', table: 'Orders', url: at('a'), select: ['id'], ...advanced },
    { table: 'customers', url: at('b'), select: ['name', 'City'] },
    { table: 'Products', url: at('c'), select: 'Name,Sizes[2]', filter: '"Price" gt 1' },
    { key: 'd', table: 'Order Lines', url: at('d'), ...advanced },
    { table: 'Orders', url: at('e'), filter: 'Number gt 1' },
    { table: 'Orders', url: at('e'), filter: 'Number gt 2', ...advanced },
  ];
}

const paths = ({ file }: World) =>
  file
    .webhooks()
    .map(({ webhook }) => new URL(webhook).pathname)
    .sort()
    .join(' ');

test.each(Object.keys(profiles).filter((name) => name !== 'too-old'))(
  'a second apply changes nothing: %s',
  async (profile) => {
    const world = await connect({ profile });
    const { shop, sandbox } = world;
    const entries = stage(world);
    const results = await apply(shop, entries, { prune: true });
    expect(results.map(({ outcome }) => outcome)).toEqual(Array(6).fill('done'));
    expect(paths(world)).toBe('/a /b /c /d /e /e');
    const count = writes(sandbox);
    const again = clientOf(sandbox).database('Shop');
    expect(await apply(again, entries, { prune: true })).toEqual([]);
    expect(await apply(again, exportWebhooks(await listWebhooks(again)).text, { prune: true })).toEqual([]);
    expect(writes(sandbox)).toBe(count);
  },
);

test.each(['drop-before', 'drop-after'] as const)(
  'after the server goes away at any request (%s), the next apply finishes',
  async (fault) => {
    const world = await connect();
    const { sandbox, receiver } = world;
    const run = (entries: object[]) => apply(clientOf(sandbox).database('Shop'), entries, { prune: true });
    let failAt = 0;
    for (let seen = Infinity; failAt <= seen; failAt++) {
      const entries = stage(world);
      receiver.deliveries.length = seen = 0;
      sandbox.intercept(({ method }) => {
        if (seen > failAt) return 'drop-before';
        // A read whose reply is lost is no different from one that never arrived.
        if (fault === 'drop-after' && method === 'GET') return undefined;
        return seen++ === failAt ? fault : undefined;
      });
      await run(entries).catch(() => {});
      sandbox.intercept(undefined);
      const outcomes = (await run(entries)).map(({ outcome }) => outcome);
      expect(
        outcomes.filter((outcome) => outcome !== 'done'),
        `request ${failAt}`,
      ).toEqual([]);
      expect(paths(world), `request ${failAt}`).toBe('/a /b /c /d /e /e');
      expect(receiver.deliveries[0]?.path, `request ${failAt}`).toBe('/a');
      expect(world.file.webhooks().find(({ webhook }) => webhook.endsWith('/b'))?.select).toBe('"Name","City"');
    }
    expect(failAt).toBeGreaterThan(fault === 'drop-after' ? 9 : 30);
  },
  180_000,
);

describe('queued changes', () => {
  test('are dropped by an edit or a prune only when that is allowed, and else nothing changes', async () => {
    for (const id of [1, 4]) {
      const world = await connect();
      const entries = stage(world);
      world.file.enqueue(world.file.webhook(id), { operation: 'DELETE', rowIDs: [3] });
      await expect(apply(world.shop, entries, { prune: true })).rejects.toThrow('1 queued change would be dropped');
      expect(writes(world.sandbox)).toBe(0);
      await apply(world.shop, entries, { prune: true, dropQueued: true });
      expect(paths(world)).toBe('/a /b /c /d /e /e');
    }
  });

  test('stay when the new receiver is down, nothing is pruned, and a corrected file settles the edit', async () => {
    const world = await connect();
    const { shop, receiver } = world;
    const [first] = stage(world);
    await receiver.stop();
    const results = await apply(shop, [{ ...first, url: `${receiver.url}/wrong` }], { prune: true });
    expect(results.map(({ outcome }) => outcome)).toEqual(['unfinished', 'skipped', 'skipped', 'skipped']);
    expect(paths(world)).toBe('/b /c /old /pruned /wrong');

    await receiver.start();
    expect(await apply(shop, [first!])).toMatchObject([{ outcome: 'done' }]);
    expect(paths(world)).toBe('/a /b /c /pruned');
    expect(receiver.deliveries.map(({ path }) => path)).toEqual(['/a']);
  });
});

test('the double of an edited webhook is not taken for the old side of that edit', async () => {
  const { shop, receiver, file } = await connect();
  const original = { table: 'Orders', url: receiver.url };
  const edited = { ...original, select: ['id'] };
  for (const entries of [[original], [edited], [edited, original]]) await apply(shop, entries);
  expect(await apply(shop, [edited, original])).toEqual([]);
  expect(file.webhooks()).toHaveLength(2);
});
