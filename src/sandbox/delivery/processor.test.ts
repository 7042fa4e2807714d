import { describe, expect, it } from 'vitest';
import { hookedSandbox } from '../../testing/raw-sandbox.ts';

const fresh = { status: 'NOT_SENT', lastErrorCode: 0, lastErrorMessage: '', sendAttempts: 0 };

describe('payloads', () => {
  it('hold the selected fields of a matching record, with the webhook’s headers', async () => {
    const webhook = { select: '"Number","Total due"', filter: '"Total due" gt 10', headers: { 'X-Secret': 's' } };
    const { post, receiver, queue } = await hookedSandbox(webhook);
    await post('Shop/Orders', { Number: 76, 'Total due': 1 });
    await post('Shop/Orders', { Number: 77, 'Total due': 12.5 });
    await expect.poll(queue).toEqual([]);
    const link = 'fmi/odata/v4/Shop/Orders(1322)';
    expect(receiver.deliveries).toMatchObject([
      { path: '/hook', headers: { 'x-secret': 's', 'content-type': 'application/json' } },
    ]);
    expect(receiver.deliveries[0]!.body).toEqual({
      '@odata.context': 'fmi/odata/v4/Shop/$metadata#Orders("Number","Total due")',
      value: [{ '@odata.editLink': link, '@odata.id': link, Number: 77, 'Total due': 12.5 }],
    });
  });

  it.each([
    ['echoed', { 'FMFID:8590999681': '20001' }],
    ['hidden', { 'FMFID:8590999681': '20001' }],
    ['ignored', { Number: 20_001 }],
  ] as const)('follow queryHeaders that are %s', async (advancedOptions, record) => {
    const queryHeaders = { Prefer: 'fmodata.entity-ids', Accept: 'application/json;IEEE754Compatible=true' };
    const { shop, receiver } = await hookedSandbox({ queryHeaders }, { quirks: { advancedOptions } });
    shop.update('Orders', 1, {});
    await expect.poll(() => receiver.deliveries[0]?.body.value).toMatchObject([record]);
  });

  it('report a schema change only to a webhook that asks', async () => {
    const { shop, receiver, body } = await hookedSandbox({ notifySchemaChanges: true });
    shop.addWebhook({ ...body, notifySchemaChanges: false });
    shop.addField('Orders', 'Carrier');
    expect(shop.webhooks().map((each) => each.queue)).toEqual([[{ operation: 'SCHEMA', rowIDs: [], ...fresh }], []]);
    await expect
      .poll(() => receiver.deliveries[0]?.body)
      .toEqual({
        '@odata.context':
          'fmi/odata/v4/Shop/$metadata#FileMaker_Tables("TableName","TableId","BaseTableName","ModCount")',
        value: [{ TableName: 'Orders', TableId: 1_065_089, BaseTableName: 'Orders', ModCount: 1 }],
      });
  });

  it.each([
    ['last-values', [{ Number: 20_003 }]],
    ['row-id', [{ ROWID: 3 }]],
    ['empty', []],
  ] as const)('give %s for a deletion', async (deletePayload, value) => {
    const { shop, receiver } = await hookedSandbox({}, { quirks: { deletePayload } });
    shop.remove('Orders', 3);
    await expect.poll(() => receiver.deliveries[0]?.body.value).toMatchObject(value);
  });
});

describe('the queue', () => {
  it('is held up by a failing entry, and drains in order once the receiver is back', async () => {
    const { shop, receiver, queue, numbers } = await hookedSandbox();
    await receiver.stop();
    shop.update('Orders', 2, {});
    shop.insert('Orders', { Number: 5 });
    await expect.poll(() => queue()[0]!.sendAttempts).toBeGreaterThan(2);
    expect(queue()).toMatchObject([
      { operation: 'UPDATE', rowIDs: [2], lastErrorCode: 1631, lastErrorMessage: 'Connection failed' },
      { operation: 'ADD', rowIDs: [321], ...fresh },
    ]);
    await receiver.start();
    await expect.poll(queue).toEqual([]);
    expect(numbers()).toEqual([20_002, 5]);
  });

  it.each([
    [{ select: 'id' }, -1002],
    [{ filter: 'id gt 0' }, -1002],
    [{ select: 'Missing' }, 8309],
    [{ webhook: 'not a URL' }, 1630],
    [{ webhook: 'ftp://receiver.invalid/' }, 1626],
  ])('is frozen by %j', async (webhook, lastErrorCode) => {
    const { shop, queue, numbers } = await hookedSandbox(webhook);
    shop.update('Orders', 1, {});
    await expect.poll(() => queue()[0]!.sendAttempts).toBeGreaterThan(1);
    expect(queue()).toMatchObject([{ lastErrorCode }]);
    expect(numbers()).toEqual([]);
  });

  it('waits while the processor is not active, and goes with its webhook', async () => {
    const { shop, get, queue, numbers, body } = await hookedSandbox();
    shop.setProcessorStatus('PAUSED');
    shop.update('Orders', 1, {});
    const webhooks = [{ pendingOperations: [fresh] }];
    expect((await get('Shop/Webhook.GetAll')).json).toMatchObject({ status: 'PAUSED', webhooks });
    shop.deleteWebhook(1);
    shop.addWebhook(body);
    shop.update('Orders', 2, {});
    shop.setProcessorStatus('ACTIVE');
    await expect.poll(queue).toEqual([]);
    expect(numbers()).toEqual([20_002]);
  });

  it.each([
    ['http-status', 503, [{ lastErrorCode: 503, lastErrorMessage: 'HTTP 503 Service Unavailable' }]],
    ['url-error', 503, [{ lastErrorCode: 1631 }]],
    ['url-error', 401, [{ lastErrorCode: 1627 }]],
    ['delivered', 503, []],
  ] as const)('records as %s a receiver’s %i', async (receiverErrors, status, expected) => {
    const { shop, receiver, queue } = await hookedSandbox({}, { quirks: { receiverErrors } });
    receiver.answerWith(status);
    shop.update('Orders', 1, {});
    await expect.poll(queue).toMatchObject(expected);
  });

  it.each([
    ['dropped', [], [20_001, 20_001, 20_002, 20_002]],
    ['kept', [{ status: 'FAILED', sendAttempts: 2 }, fresh], [20_001, 20_001]],
  ] as const)('has an entry %s after maxFailedAttempts', async (afterMaxAttempts, left, tried) => {
    const { shop, receiver, queue, numbers } = await hookedSandbox(
      { maxFailedAttempts: 2 },
      { quirks: { afterMaxAttempts } },
    );
    receiver.answerWith(500);
    shop.update('Orders', 1, {});
    shop.update('Orders', 2, {});
    await expect.poll(queue).toMatchObject(left);
    expect(numbers()).toEqual(tried);
  });

  it.each([
    ['newer', [-1]],
    ['older', [1, 2, 3, 4, 5, 6, 7, 8]],
  ])('on the %s version, holds %j after deleting all records', async (profile, rowIDs) => {
    const { shop, send, queue } = await hookedSandbox({ tableName: 'Products' }, { profile });
    await send('DELETE', 'Shop/Products');
    expect(queue()).toMatchObject([{ operation: 'DELETE', rowIDs }]);
    expect(shop.rowIds('Products')).toEqual([]);
  });
});
