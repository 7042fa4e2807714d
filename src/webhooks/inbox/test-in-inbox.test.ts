import { expect, test } from 'vitest';
import { profiles } from '../../sandbox/behaviour/profiles.ts';
import { connectBench } from '../../testing/bench.ts';
import { isTemporary } from '../definition/identity.ts';
import { createWebhook } from '../edit/manage.ts';
import { removeTemporary, TemporaryWebhooks } from './temporary.ts';
import { canReachInbox, testInInbox } from './test-in-inbox.ts';

const headers = {
  Authorization: 'Bearer hush',
  'x-custom': 'hush',
  'x-webhook-key': 'hush',
  'X-Webhook-Replaces': 'hush',
  'X-Webhook-Name': 'ERP',
  'User-Agent': 'Shop',
};

test.each(Object.keys(profiles).filter((name) => name !== 'too-old'))(
  'on %s the copy delivers what the original would, without its secrets, key and edit mark',
  async (profile) => {
    const { shop, file, spec, readInbox, receiver, sandbox } = await connectBench({ profile });
    const queryHeaders = { Authorization: 'hush' };
    const original = await createWebhook(shop, spec({ headers, queryHeaders, filter: '"Number" gt 20010' }));
    const before = file.webhooks();
    const start = sandbox.requests.length;

    const { caught, ...rest } = await testInInbox(shop, original, [], readInbox);
    expect(rest).toEqual({});
    expect(caught!.deliveries).toMatchObject([
      { headers: { 'user-agent': 'Shop', 'x-webhook-name': 'Test%20of%20ERP' } },
    ]);
    expect(JSON.parse(caught!.deliveries[0]!.body).value).toMatchObject(
      [11, 12, 13].map((ROWID) => ({ ROWID, Number: 20_000 + ROWID })),
    );
    expect(JSON.stringify(sandbox.requests.slice(start))).not.toContain('hush');
    expect(receiver.deliveries).toEqual([]);
    expect(file.webhooks()).toEqual(before);
  },
);

test('a real change fires the copy into the inbox, and reaches the receiver once', async () => {
  const { shop, file, spec, readInbox, receiver, sandbox, inbox } = await connectBench();
  const original = await createWebhook(shop, spec({ table: 'Customers', select: 'ROWID' }));
  sandbox.intercept(async ({ url }) => {
    if (!url.includes('Invoke')) return undefined;
    file.update('Customers', 40, { City: 'Leeds' });
    await expect.poll(() => inbox.read(0).deliveries.length + receiver.deliveries.length).toBe(2);
    return undefined;
  });
  const { caught } = await testInInbox(shop, original, [7], readInbox);
  expect(caught!.deliveries.map(({ body }) => JSON.parse(body).value[0].ROWID)).toEqual([40, 7]);
  expect(receiver.deliveries.map(({ body }) => body.value[0].ROWID)).toEqual([40]);
});

test('the copy is removed after a lost Add reply that the list cannot explain', async () => {
  const { shop, file, before, readInbox, sandbox } = await connectBench();
  const original = await shop.webhooks.get({ id: 1 });
  sandbox.intercept(({ url }) => {
    if (url.endsWith('Add')) return 'drop-after';
    return sandbox.requests.slice(-3).some((earlier) => earlier.url.endsWith('Add')) ? 'drop-before' : undefined;
  });
  const result = await testInInbox(shop, original, [], readInbox);
  expect(result).toEqual({ error: expect.objectContaining({ kind: 'unreachable' }) });
  expect(file.webhooks()).toEqual(before);
});

test('a broken select, an empty table and a stop each end without a copy', async () => {
  const { shop, file, spec, readInbox } = await connectBench({ profile: 'contrary' });
  const broken = await createWebhook(shop, spec({ select: 'id' }));
  const empty = await createWebhook(shop, spec({ table: 'Returns' }));
  const before = file.webhooks();
  expect((await testInInbox(shop, broken, [], readInbox)).caught).toMatchObject({
    report: { outcome: 'queued', blocker: { errorCode: -1002 } },
    deliveries: [],
  });
  expect((await testInInbox(shop, empty, [], readInbox)).error?.message).toContain('Returns is empty');
  expect((await testInInbox(shop, broken, [], readInbox, { signal: AbortSignal.abort() })).error?.kind).toBe(
    'cancelled',
  );
  expect(file.webhooks()).toEqual(before);
});

test('a copy that cannot be removed is reported, and can be recognised', async () => {
  const { shop, readInbox, sandbox } = await connectBench();
  sandbox.intercept(({ url }) => (url.includes('Delete') ? 'drop-before' : undefined));
  const { caught, leftBehind } = await testInInbox(shop, await shop.webhooks.get({ id: 1 }), [], readInbox);
  expect(caught!.deliveries).toHaveLength(1);
  expect(leftBehind!.message).toContain('left behind');
  expect((await shop.webhooks.list()).webhooks.map(isTemporary)).toEqual([false, true]);
});

test('removal spares a stranger with the same id, and the webhooks of another test', async () => {
  const { shop, file, addStranger } = await connectBench();
  const [mine, theirs] = [new TemporaryWebhooks(shop, 'Probe'), new TemporaryWebhooks(shop, 'Probe')];
  const own = await mine.add({ table: 'Orders' });
  await theirs.add({ table: 'Orders' });
  file.deleteWebhook(own.id);
  expect(addStranger()).toBe(own.id);
  await removeTemporary(shop, own);
  await mine.removeAll();
  expect(file.webhooks()).toHaveLength(3);
});

test.each([
  ['127.0.0.1:5443', true, true],
  ['localhost', true, true],
  ['[::1]:443', true, true],
  ['fms.example.com', true, false],
  ['localhost.example.com', true, false],
  ['127.0.0.1.example.com', true, false],
  [null, true, false],
  ['fms.example.com', false, true],
])('the server %s, with loopbackOnly %s, reaches the inbox: %s', (server, loopbackOnly, expected) => {
  expect(canReachInbox(server, { loopbackOnly })).toBe(expected);
});
