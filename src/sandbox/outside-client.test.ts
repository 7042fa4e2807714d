import { request } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { installOutsideClient } from '../../.ci/outside-client/install.mjs';
import { startReceiver } from '../testing/receiver.ts';
import { startSandbox } from './sandbox.ts';

installOutsideClient();
const { and, dateField, desc, eq, FMServerConnection, fmTableOccurrence, gt, numberField, textField } =
  await import('../../.ci/outside-client/index.mjs');

const orders = fmTableOccurrence('Orders', {
  id: numberField().primaryKey(),
  Number: numberField(),
  Status: textField(),
  'Total due': numberField(),
  'Order date': dateField(),
});

/** Node's fetch takes no certificate, so this carries the library's requests, unchanged, over HTTPS that does. */
const fetchTrusting = (ca) => async (input, init) => {
  const outgoing = new Request(input, init);
  const body = await outgoing.text();
  return new Promise<Response>((resolve, reject) => {
    request(
      outgoing.url,
      { ca, method: outgoing.method, headers: Object.fromEntries(outgoing.headers) },
      (incoming) => {
        const status = incoming.statusCode;
        const headers = Object.fromEntries(
          Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]),
        );
        buffer(incoming).then((bytes) => {
          resolve(new Response(status === 204 ? null : new Uint8Array(bytes), { status, headers }));
        }, reject);
      },
    )
      .on('error', reject)
      .end(body);
  });
};

async function connect(profile, via = 'password') {
  const sandbox = await startSandbox({ profile, seed: 'bare' });
  onTestFinished(sandbox.close);
  const connection = new FMServerConnection({
    serverUrl: sandbox.url,
    auth: via === 'password' ? { username: 'admin', password: 'admin' } : { apiKey: sandbox.ottoKey },
    fetchClientOptions: { fetchHandler: fetchTrusting(sandbox.certificate) },
  });
  return { connection, db: connection.database('Shop.fmp12') };
}

describe('@proofkit/fmodata, a client that others wrote for real servers', () => {
  it.each(['password', 'OttoFMS key'])('lists, adds, gets, invokes and removes a webhook, by %s', async (via) => {
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    const { db } = await connect('newer', via);

    const added = await db.webhook.add({
      webhook: receiver.url,
      tableName: orders,
      select: [orders.id, orders['Total due']],
      filter: gt(orders['Total due'], 0),
      headers: { 'X-Secret': 'abc' },
    });
    const id = added.webhookResult.webhookID;
    expect((await db.webhook.list()).webhooks).toMatchObject([{ webhookID: id, webhook: receiver.url }]);
    expect(await db.webhook.get(id)).toMatchObject({ tableName: 'Orders', pendingOperations: [] });

    await db.webhook.invoke(id, { rowIDs: [1, 5] });
    expect(receiver.deliveries).toMatchObject([
      { headers: { 'x-secret': 'abc' }, body: { value: [{ id: 1001, 'Total due': 88.69 }] } },
    ]);

    await db.webhook.remove(id);
    expect((await db.webhook.list()).webhooks).toEqual([]);
    await expect(db.webhook.get(id)).rejects.toMatchObject({ code: '-1061' });
  });

  it('creates a table, writes to it in a batch, and drops it', async () => {
    const { db } = await connect('newer');
    await db.schema.createTable('Notes', [{ name: 'Code', type: 'string', primary: true }]);
    await db.schema.addFields('Notes', [{ name: 'Stars', type: 'numeric' }]);
    const notes = fmTableOccurrence('Notes', { Code: textField().primaryKey(), Stars: numberField() });
    const { results } = await db
      .batch([db.from(notes).insert({ Code: 'a', Stars: 3 }), db.from(notes).list()])
      .execute();
    expect(results).toMatchObject([{ data: { Code: 'a' } }, { data: [{ Code: 'a', Stars: 3 }] }]);
    await db.schema.deleteTable('Notes');
    expect(await db.listTableNames()).not.toContain('Notes');
  });

  it.each(['newer', 'older'])('queries and writes records on the %s profile', async (profile) => {
    const { connection, db } = await connect(profile);
    expect(await connection.listDatabaseNames()).toContain('Shop');
    expect(await db.listTableNames()).toContain('Order Lines');

    const found = await db
      .from(orders)
      .list()
      .select({ id: orders.id, due: orders['Total due'] })
      .where(and(eq(orders.Status, 'Paid'), gt(orders['Total due'], 0), gt(orders['Order date'], '2026-09-01')))
      .orderBy(desc(orders.Number))
      .top(2)
      .execute();
    expect(found).toMatchObject({ error: undefined, data: [{ id: 1318 }, { id: 1316 }] });

    const inserted = await db.from(orders).insert({ Number: 7, Status: 'Open' }).execute();
    expect(inserted).toMatchObject({ error: undefined, data: { id: 1321, Number: 7 } });
    expect((await db.from(orders).update({ Status: 'Paid' }).byId(1321).execute()).data).toEqual({ updatedCount: 1 });
    expect((await db.from(orders).get(1321).execute()).data).toMatchObject({ Status: 'Paid' });
    expect((await db.from(orders).delete().byId(1321).execute()).data).toEqual({ deletedCount: 1 });
  });
});
