import { describe, expect, it } from 'vitest';
import { hookedSandbox, outcome, rawSandbox } from '../../testing/raw-sandbox.ts';

const body = { webhook: 'https://receiver.invalid/hook', tableName: 'Orders' };
const defaults = {
  tableName: 'Orders',
  headers: {},
  notifySchemaChanges: false,
  select: '',
  filter: '',
  pendingOperations: [],
};
const context = { '@context': expect.any(String) };
const INVOKE = 'Shop/Webhook.Invoke(1)';

describe('managing webhooks', () => {
  it('speaks the newer spelling, and echoes the advanced options', async () => {
    const { get, post } = await rawSandbox();
    const advanced = { maxFailedAttempts: 3, queryHeaders: { Prefer: 'fmodata.entity-ids' } };
    expect((await post('Shop/Webhook.Add', { ...body, ...advanced })).json).toEqual({
      webhookResult: { webhookID: 1 },
    });
    const item = { webhookID: 1, ...body, ...defaults, ...advanced };
    expect((await get('Shop/Webhook.GetAll')).json).toEqual({ ...context, status: 'ACTIVE', webhooks: [item] });
    expect((await get('Shop.fmp12/Webhook.Get(1)')).json).toEqual({ ...context, ...item });
    expect((await post('Shop/Webhook.Delete(1)')).json).toEqual({ webhookResult: { webhookID: 1 } });
    expect(outcome(await post('Shop/Webhook.Delete(1)'))).toEqual([404, '-1061']);
  });

  it('speaks the older spelling, and echoes none', async () => {
    const { get, post } = await rawSandbox({ profile: 'older' });
    expect((await post('Shop/Webhook.Add', { ...body, maxFailedAttempts: 3 })).json).toEqual({
      webHookResult: { webHookID: 1 },
    });
    const WebHook = [{ webHookID: 1, url: body.webhook, ...defaults }];
    expect((await get('Shop/Webhook.GetAll')).json).toEqual({ ...context, Status: 'ACTIVE', WebHook });
  });

  it('has no webhooks before 22.0.4', async () => {
    const { get } = await rawSandbox({ profile: 'too-old' });
    expect(outcome(await get('Shop/Webhook.GetAll'))).toEqual([404, '-1020']);
  });

  it('stores duplicates and a broken select, reuses ids and does not sort', async () => {
    const { get, post } = await rawSandbox();
    const add = async () =>
      (await post('Shop/Webhook.Add', { ...body, select: 'id,Missing' })).json.webhookResult.webhookID;
    for (let count = 0; count < 7; count++) await add();
    await post('Shop/Webhook.Delete(5)');
    expect([await add(), await add()]).toEqual([5, 8]);
    expect((await get('Shop/Webhook.GetAll')).json.webhooks.map((item) => item.webhookID)).toEqual([
      1, 2, 3, 4, 6, 7, 5, 8,
    ]);
  });

  it('refuses an Add without its required keys, or for an unknown table', async () => {
    const { post, shop } = await rawSandbox();
    expect((await post('Shop/Webhook.Add', { tableName: 'Orders' })).json.error.message).toContain('webhook:');
    expect(outcome(await post('Shop/Webhook.Add', { ...body, tableName: 'Nothing' }))).toEqual([404, '-1020']);
    expect(shop.webhooks()).toEqual([]);
  });

  it.each(Object.entries({ GetAll: 'GET', 'Get(1)': 'GET', Add: 'POST', 'Delete(1)': 'POST', 'Invoke(1)': 'POST' }))(
    'answers %s with a bare 400 unless by %s',
    async (call, right) => {
      const { send, shop } = await hookedSandbox();
      for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'].filter((each) => each !== right)) {
        expect(await send(method, `Shop/Webhook.${call}`)).toMatchObject({ status: 400, text: '' });
      }
      expect(shop.webhooks()).toHaveLength(1);
    },
  );

  it('plays the other side: separate lists, a wrapped Get, no empty list, hidden options', async () => {
    const { get, post } = await rawSandbox({ profile: 'contrary' });
    await post('Shop.fmp12/Webhook.Add', { ...body, maxFailedAttempts: 3, endpointHeaders: { A: 'b' } });
    expect((await get('Shop/Webhook.GetAll')).json).toEqual({ ...context, status: 'ACTIVE' });
    expect(outcome(await post('Shop/Webhook.Delete(1)'))).toEqual([404, '-1061']);
    const webhook = { webhookID: 1, ...body, ...defaults, headers: { A: 'b' }, endpointHeaders: { A: 'b' } };
    expect((await get('Shop.fmp12/Webhook.Get(1)')).json).toEqual({ ...context, webhook });
    const nulls = await rawSandbox({ quirks: { emptyList: 'null' } });
    expect((await nulls.get('Shop/Webhook.GetAll')).json.webhooks).toBeNull();
  });
});

describe('Invoke', () => {
  it('delivers the rows that exist and match before it answers', async () => {
    const { post, numbers } = await hookedSandbox({ filter: 'Number gt 20001' });
    expect((await post(INVOKE, { rowIDs: [63, 61, 1, 9999] })).json).toEqual({ webhookResult: { webhookID: 1 } });
    expect(numbers()).toEqual([20_063, 20_061]);
  });

  it('answers with the failure, and queues nothing', async () => {
    const { post, receiver, queue, shop } = await hookedSandbox();
    await receiver.stop();
    expect((await post(INVOKE, { rowIDs: [1] })).json.error).toEqual({ code: '1631', message: 'Connection failed' });
    shop.removeField('Orders', 'Number');
    expect(outcome(await post(INVOKE, { rowIDs: [1] }))).toEqual([400, '8309']);
    expect(queue()).toEqual([]);
  });

  it('refuses row ids as text, and none at all unless the version sends the whole table', async () => {
    const newer = await hookedSandbox();
    for (const given of [undefined, { rowIDs: [] }, { rowIDs: ['1'] }])
      expect((await newer.post(INVOKE, given)).status).toBe(400);
    expect(newer.numbers()).toEqual([]);
    const older = await hookedSandbox({}, { profile: 'older' });
    await older.post(INVOKE);
    expect(older.numbers()).toHaveLength(320);
  });

  it('plays the other side: it queues, ignores the filter and refuses unknown rows', async () => {
    const { post, numbers, receiver, queue } = await hookedSandbox({ filter: 'Number eq 0' }, { profile: 'contrary' });
    expect(outcome(await post(INVOKE, { rowIDs: [1, 9999] }))).toEqual([404, '-1023']);
    await receiver.stop();
    expect(await post(INVOKE, { rowIDs: [1] })).toMatchObject({ status: 204, text: '' });
    await expect.poll(queue).toMatchObject([{ rowIDs: [1], lastErrorCode: 1631 }]);
    await receiver.start();
    await expect.poll(numbers).toEqual([20_001]);
  });

  it('can answer with the payload, where a modification count is 0', async () => {
    const { post, shop } = await hookedSandbox({ select: '"Mod count"' }, { quirks: { invokeReply: 'payload' } });
    shop.update('Orders', 1, { Status: 'Open' });
    expect((await post(INVOKE, { rowIDs: [1] })).json.value).toMatchObject([{ 'Mod count': 0 }]);
  });
});
