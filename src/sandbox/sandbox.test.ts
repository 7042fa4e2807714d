import { describe, expect, it } from 'vitest';
import { hookedSandbox, rawSandbox } from '../testing/raw-sandbox.ts';
import { profiles } from './behaviour/profiles.ts';
import { startSandbox } from './sandbox.ts';

describe('starting', () => {
  it('names the profiles and quirks that exist', async () => {
    await expect(startSandbox({ profile: 'constructor' })).rejects.toThrow(
      /"constructor"\. Choose from: newer, older, too-old/,
    );
    const quirks: object = { speling: 'older' };
    await expect(startSandbox({ quirks })).rejects.toThrow(/"speling"\. Choose from: version/);
  });

  it('fails on a busy port', async () => {
    const { sandbox } = await rawSandbox();
    await expect(startSandbox({ port: Number(new URL(sandbox.url).port) })).rejects.toMatchObject({
      code: 'EADDRINUSE',
    });
  });

  it('has a profile for the other side of every quirk but the page size', () => {
    const all = Object.values(profiles).map((profile) => profile.quirks);
    const oneSided = Object.keys(all[0]!).filter((key) => new Set(all.map((quirks) => quirks[key])).size === 1);
    expect(oneSided).toEqual(['pageSize']);
  });
});

describe('the demo', () => {
  it('has healthy webhooks, a frozen one and one whose receiver is down', async () => {
    const { sandbox, shop } = await rawSandbox({ seed: 'demo' });
    for (const table of ['Orders', 'Customers', 'Products'])
      sandbox.simulate({ database: 'Shop', table, operation: 'add' });
    const heads = () =>
      shop.webhooks().map(({ queue: [head] }) => head && [head.lastErrorCode, head.sendAttempts > 40]);
    await expect.poll(heads, { timeout: 20_000 }).toEqual([undefined, [-1002, true], [1631, true], undefined]);
  });

  it("delivers the frozen webhook's rows once id is quoted", async () => {
    const { shop, post } = await rawSandbox({ seed: 'demo' });
    const frozen = shop.webhook(2);
    const id = shop.addWebhook({ ...frozen, select: '"id",Number,Status' });
    expect(id).toBe(5);
    const rowIDs = frozen.queue.flatMap((entry) => entry.rowIDs);
    expect((await post('Shop/Webhook.Invoke(2)', { rowIDs })).status).toBe(400);
    expect((await post(`Shop/Webhook.Invoke(${id})`, { rowIDs })).status).toBe(200);
  });
});

describe('simulate', () => {
  it('adds, changes and deletes a record in every table', async () => {
    const { sandbox } = await rawSandbox();
    for (const { database } of sandbox.accounts) {
      const file = sandbox.file(database);
      for (const { name: table } of file.tables()) {
        const before = file.rowIds(table);
        const { rowId } = sandbox.simulate({ database, table, operation: 'add' });
        const added = file.table(table).row(rowId).values;
        expect(sandbox.simulate({ database, table, operation: 'change' })).toEqual({ rowId });
        expect(file.table(table).row(rowId).values, table).not.toEqual(added);
        sandbox.simulate({ database, table, operation: 'delete' });
        expect(file.rowIds(table)).toEqual(before);
      }
    }
  });

  it('reaches a receiver, also after a field has gone', async () => {
    const { sandbox, shop, numbers } = await hookedSandbox();
    shop.removeField('Orders', 'Status');
    sandbox.simulate({ database: 'Shop', table: 'Orders', operation: 'add' });
    await expect.poll(numbers).toEqual([20_321]);
  });

  it.each([
    [{ database: 'Nothing' }, 'The sandbox has no file "Nothing". It has: Shop, Équipe Café.'],
    [{ table: 'Nothing' }, 'The file "Shop" has no table "Nothing".'],
    [{ operation: 'erase' }, 'Unknown operation "erase"'],
    [{ table: 'Returns' }, 'The table "Returns" has no record to delete. Add one first.'],
  ])('explains %j', async (change: object, message) => {
    const { sandbox } = await rawSandbox();
    expect(() => sandbox.simulate({ database: 'Shop', table: 'Orders', operation: 'delete', ...change })).toThrow(
      message,
    );
  });
});
