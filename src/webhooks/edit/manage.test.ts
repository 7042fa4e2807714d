import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { nameOf, withIdentity } from '../definition/identity.ts';
import { invokeWebhook } from '../send/invoke.ts';
import { createWebhook, deleteWebhook, repeatableCreate } from './manage.ts';

test('a create whose reply is lost is found on the server, and a second try makes no duplicate', async () => {
  const { shop, sandbox, file, spec } = await connect();
  const wanted = withIdentity(spec(), { name: 'Café → ERP 100%', key: 'k' });
  sandbox.intercept(({ method }) => (method === 'POST' ? 'drop-after' : undefined));
  expect(nameOf(await createWebhook(shop, wanted))).toBe('Café → ERP 100%');
  await createWebhook(shop, wanted);
  expect(file.webhooks()).toMatchObject([{ headers: { 'X-Webhook-Name': 'Caf%C3%A9%20%E2%86%92%20ERP%20100%25' } }]);
});

test('a repeatable create of a webhook without a key makes one, beside an equal one from before', async () => {
  const { shop, sandbox, file, spec } = await connect();
  await createWebhook(shop, spec());
  const create = repeatableCreate(shop, spec());
  sandbox.intercept(({ url }) => (url.includes('Webhook.Get(') ? 'drop-before' : undefined));
  await expect(create()).rejects.toMatchObject({ advice: expect.stringContaining('could not be read back') });
  expect(await create()).toMatchObject({ id: 2 });
  expect(file.webhooks()).toHaveLength(2);
});

test('a delete stops for entries that the user has not seen', async () => {
  const { shop, file, spec } = await connect();
  const seen = await createWebhook(shop, spec({ select: 'id' }));
  file.insert('Orders');
  await expect(deleteWebhook(shop, seen)).rejects.toThrow('queued since you looked');
  expect(file.webhooks()).toHaveLength(1);
});

test.each([
  ['newer', 'up', { outcome: 'delivered' }],
  ['newer', 'down', { outcome: 'failed', error: { code: '1631' } }],
  ['contrary', 'up', { outcome: 'delivered' }],
  ['contrary', 'down', { outcome: 'queued', blocker: { errorCode: 1631 } }],
])('on the %s server with the receiver %s, Invoke reports %j', async (profile, state, report) => {
  const { shop, receiver, spec } = await connect({ profile });
  const webhook = await createWebhook(shop, spec());
  if (state === 'down') await receiver.stop();
  expect(await invokeWebhook(shop, webhook, [1])).toMatchObject(report);
  expect(receiver.deliveries).toHaveLength(state === 'up' ? 1 : 0);
});

test('accepted is not delivered, and a lost reply is not a failure', async () => {
  const { shop, sandbox, file, spec } = await connect({ profile: 'contrary' });
  const webhook = await createWebhook(shop, spec());
  file.setProcessorStatus('PAUSED');
  expect(await invokeWebhook(shop, webhook, [1], { patienceMs: 0 })).toEqual({ outcome: 'queued', blocker: undefined });
  sandbox.intercept(({ method }) => (method === 'POST' ? 'drop-after' : undefined));
  expect(await invokeWebhook(shop, webhook, [2])).toMatchObject({ outcome: 'unknown' });
});
