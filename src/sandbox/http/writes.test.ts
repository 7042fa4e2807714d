import { describe, expect, it } from 'vitest';
import { basic, hookedSandbox, outcome, rawSandbox } from '../../testing/raw-sandbox.ts';

const part = (request: string, body = '') =>
  `Content-Type: application/http\r\n\r\n${request} HTTP/1.1\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
const join = (boundary: string, parts: string[]) =>
  `${parts.map((each) => `--${boundary}\r\n${each}\r\n`).join('')}--${boundary}--`;
const changeSet = (...parts: string[]) => `Content-Type: multipart/mixed; boundary=set\r\n\r\n${join('set', parts)}`;
const multipart = { 'Content-Type': 'multipart/mixed; boundary=batch' };
const statuses = ({ text }) => [...text.matchAll(/^HTTP\/1\.1 (\d+)/gm)].map(([, status]) => Number(status));

describe('a batch', () => {
  it('reads and writes in order, by every form of URL, and fires webhooks', async () => {
    const { post, numbers } = await hookedSandbox();
    const writes = changeSet(
      part('POST https://fms.example/fmi/odata/v4/Shop/Orders', '{"Number":7,"Notes":"Café"}'),
      part('PATCH /fmi/odata/v4/Shop/Orders(1001)', '{"Number":8}'),
      part('DELETE Customers(ROWID=1)'),
    );
    const reply = await post('Shop.fmp12/$batch', join('batch', [writes, part('GET Orders(1321)')]), multipart);
    expect(statuses(reply)).toEqual([201, 204, 204, 200]);
    expect(reply.text.match(/"Notes":"Café"/g)).toHaveLength(2);
    await expect.poll(numbers).toEqual([7, 8]);
  });

  it('stops at the first error, and undoes that change set with what it queued', async () => {
    const { post, shop, queue } = await hookedSandbox();
    shop.setProcessorStatus('PAUSED');
    const before = structuredClone(shop.table('Orders').data.rows);
    const failing = changeSet(
      part('POST Orders', '{}'),
      part('PATCH Orders(1001)', '{"Number":8}'),
      part('DELETE Orders(1002)'),
      part('DELETE Orders(9)'),
    );
    const add = changeSet(part('POST Returns', '{}'));
    expect(statuses(await post('Shop/$batch', join('batch', [add, failing, add]), multipart))).toEqual([201, 404]);
    expect(shop.table('Orders').data.rows).toEqual(before);
    expect([shop.rowIds('Returns'), queue()]).toEqual([[1], []]);
  });

  it.each([
    ['a body without Content-Length', changeSet(part('POST Returns', '{}').replace(/Content-Length.*\r\n/, ''))],
    ['.fmp12 in an inner URL', changeSet(part('POST /fmi/odata/v4/Shop.fmp12/Returns', '{}'))],
    ['/otto in an inner URL', changeSet(part('POST /otto/fmi/odata/v4/Shop/Returns', '{}'))],
    ['a write outside a change set', part('POST Returns', '{}')],
  ])('refuses %s', async (_, content) => {
    const { post, shop } = await rawSandbox();
    expect(statuses(await post('Shop/$batch', join('batch', [content]), multipart))).toEqual([400]);
    expect(shop.rowIds('Returns')).toEqual([]);
  });

  it('refuses a body that is cut off', async () => {
    const { post } = await rawSandbox();
    expect(outcome(await post('Shop/$batch', `--batch\r\n${part('GET Orders')}`, multipart))).toEqual([400, '-1002']);
  });
});

describe('the open questions about writes', () => {
  it.each([
    [true, 204, [1]],
    [false, 404, []],
  ])('with patchRevives %s, a PATCH of a missing key gives %i', async (patchRevives, status, rowIds) => {
    const { send, get, shop } = await rawSandbox({ quirks: { patchRevives } });
    expect((await send('PATCH', 'Shop/Returns(77)', { Reason: 'Lost' })).status).toBe(status);
    expect(shop.rowIds('Returns')).toEqual(rowIds);
    expect((await get('Shop/Returns(77)')).json.Reason).toBe(patchRevives ? 'Lost' : undefined);
  });

  it('can refuse ROWID as the key of a write, and answer 200', async () => {
    const { send } = await rawSandbox({ quirks: { writeByRowId: false, writeStatus: 200 } });
    expect(outcome(await send('DELETE', 'Shop/Orders(ROWID=1)'))).toEqual([400, '-1002']);
    expect((await send('DELETE', 'Shop/Orders(1001)')).status).toBe(200);
  });
});

describe('schema edits', () => {
  const notes = { tableName: 'Notes', fields: [{ name: 'Code', type: 'varchar(40)', primary: true }] };

  it('create a table, add, index and drop a field, and drop the table', async () => {
    const { post, send, get, shop } = await rawSandbox();
    expect((await post('Shop/FileMaker_Tables', notes)).status).toBe(201);
    shop.addWebhook({ webhook: 'https://receiver.invalid/', tableName: 'Notes', notifySchemaChanges: true });
    await send('PATCH', 'Shop/FileMaker_Tables/Notes', { fields: [{ name: 'Stars', type: 'INT[2]' }] });
    expect(shop.webhook(1).queue).toMatchObject([{ operation: 'SCHEMA' }]);
    await post('Shop/FileMaker_Indexes/Notes', { indexName: 'Stars' });
    expect(shop.table('Notes').field('Stars')).toMatchObject({ type: 'number', repetitions: 2, indexed: true });
    await post('Shop/Notes', { Code: 'a', Stars: [1, 2] });
    expect((await get("Shop/Notes('a')")).json.Stars).toEqual([1, 2]);
    await send('DELETE', 'Shop/FileMaker_Tables/Notes/Stars');
    expect((await get("Shop/Notes('a')")).json).not.toHaveProperty('Stars');
    expect((await send('DELETE', 'Shop/FileMaker_Tables/Notes')).status).toBe(204);
    expect(outcome(await get('Shop/Notes'))).toEqual([404, '-1020']);
  });

  it('change nothing when a name is taken or a type unknown', async () => {
    const { post, send, shop } = await rawSandbox();
    expect(outcome(await post('Shop/FileMaker_Tables', { ...notes, tableName: 'orders' }))).toEqual([400, '12']);
    const add = (name, type) =>
      send('PATCH', 'Shop/FileMaker_Tables/Orders', {
        fields: [
          { name: 'New', type: 'date' },
          { name, type },
        ],
      });
    expect(outcome(await add('status', 'date'))).toEqual([400, '12']);
    expect(outcome(await add('Flag', 'boolean'))).toEqual([400, '-1002']);
    expect(shop.table('Orders').findField('New')).toBeUndefined();
  });

  it.each([
    [true, 501],
    [false, 201],
  ])('with schemaNeedsFullAccess %s, give a lesser account %i', async (schemaNeedsFullAccess, status) => {
    const { post, shop } = await rawSandbox({ quirks: { schemaNeedsFullAccess } });
    shop.data.accounts.push({ account: 'editor', password: 'pw', fullAccess: false });
    expect((await post('Shop/FileMaker_Tables', notes, basic('editor', 'pw'))).status).toBe(status);
  });

  it('can refuse to drop a table while a webhook names it', async () => {
    const { post, send } = await hookedSandbox({}, { quirks: { dropsWatchedTable: false } });
    expect(outcome(await send('DELETE', 'Shop/FileMaker_Tables/Orders'))).toEqual([400, '302']);
    await post('Shop/Webhook.Delete(1)');
    expect((await send('DELETE', 'Shop/FileMaker_Tables/Orders')).status).toBe(204);
  });
});
