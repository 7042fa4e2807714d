import { Webhook as Signer } from 'standardwebhooks';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { Client } from '../../filemaker/client.ts';
import { parseMetadataStream } from '../../filemaker/metadata/parse.ts';
import { httpsFetch } from '../../node/https-fetch.ts';
import type { TableSeed } from '../../sandbox/data/model.ts';
import { serve, typeCheck } from '../../testing/generated-receiver.ts';
import { adminLogin } from '../../testing/relay.ts';
import { eventually, relayScene } from '../../testing/relay-scene.ts';
import { newSecret } from '../relayed/definition.ts';
import { relayedJsonSchema } from './json-schema.ts';
import { relayedModel } from './payload-model.ts';
import { signedReceiverCode } from './receiver.ts';

const LONG = '1234567890123456789012345678901234567890';
const NAME = 'Größe "12345678901234567890" 😀';
const table: TableSeed = {
  name: 'Items',
  key: ['id'],
  fields: [{ name: 'id', type: 'number' }, 'Name', 'constructor', { name: 'Amount', type: 'number' }],
  records: [{ id: LONG, Name: NAME, constructor: 'x', Amount: 0.5 }],
};

async function setUp(shape: 'events' | 'filemaker') {
  const scene = await relayScene({ tables: [table] });
  const connection = { origin: scene.sandbox.url, credentials: () => adminLogin, fetch: httpsFetch() };
  const items = await new Client(connection, parseMetadataStream).database('Stock').schema.table('Items');
  const source = { select: ['name', 'Amount'], shape, sendExisting: true, notifySchemaChanges: true };
  const model = relayedModel(source, items!);
  const bodies = async () => {
    const { events } = await scene.api.history('items');
    return Promise.all(events.map(async ({ seq }) => JSON.parse((await scene.api.event('items', seq)).body)));
  };
  const schema = z.fromJSONSchema(relayedJsonSchema(model, true));
  return { ...scene, source, bodies, schema, code: signedReceiverCode(model), secret: newSecret() };
}

test('the receiver refuses a wrong signature, then takes each kind of event, and a repeat only once', async () => {
  const { api, file, create, definition, source, code, secret, bodies, schema } = await setUp('events');
  const typed = `${code}
    type Deleted = Extract<z.output<typeof eventModel>, { type: "record.deleted" }>["data"];
    export const good: [Deleted["reason"], Deleted["key"]["id"]] = ["filter", 1];
    // @ts-expect-error
    export type Bad = Deleted["record"];`;
  expect(await typeCheck(typed)).toMatchObject({ code: 0, stdout: '' });

  const { url, logged, stop } = await serve(code, secret);
  await create({ ...source, to: { url, secret: newSecret() } });
  await eventually(async () => (await api.get('items')).retrying?.summary).toContain('401');
  await api.update(definition({ ...source, to: { url, secret } }));
  await api.sendRows('items', [1]);
  expect(await logged('save')).toEqual([1, { id: LONG }, { Name: NAME, Amount: 0.5 }]);
  await eventually(async () => (await api.history('items', { state: 'delivered' })).events.length).toBe(2);

  const [delivered] = (await api.history('items')).events;
  const copy = await api.replay('items', delivered.seq, true);
  await eventually(async () => (await api.event('items', copy)).state).toBe('delivered');
  file.remove('Items', 1);
  expect(await logged('delete')).toEqual([1, { id: LONG }, 'deleted']);
  await api.sendTest('items');
  expect(await logged('test')).toEqual({ database: 'Stock', table: 'Items' });
  file.addField('Items', 'New');
  expect(await logged('schema')).toContainEqual({ name: 'New', type: 'text' });

  expect((await stop()).stdout.match(/^save /gm)).toHaveLength(2);
  expect((await bodies()).filter((body) => !schema.safeParse(body).success)).toEqual([]);
  expect(schema.safeParse({ ...(await bodies()).at(-1), type: 'record.deleted' }).success).toBe(false);
});

test('an event whose handler failed is handled again, and an altered or old one is refused', async () => {
  const { code, secret } = await setUp('events');
  const failsOnce = code.replace('  switch (', '  if (!process.env.FAILED) throw (process.env.FAILED = "yes");\n$&');
  const { url } = await serve(failsOnce, secret);
  const body = '{"type": "webhook.test", "timestamp": "2026-02-14T14:30:00Z", "data": {"database": "A", "table": "B"}}';
  const post = async (sent = body, at = new Date()) => {
    const headers = {
      'webhook-id': 'msg_1',
      'webhook-timestamp': String(Math.floor(at.getTime() / 1000)),
      'webhook-signature': new Signer(secret).sign('msg_1', at, body),
    };
    return (await fetch(url, { method: 'POST', headers, body: sent })).status;
  };
  expect([await post(), await post(), await post(`${body} `), await post(body, new Date(0))]).toEqual([
    500, 200, 401, 401,
  ]);
  expect((await fetch(url, { method: 'POST', body })).status).toBe(401);
});

test('with FileMaker’s shape, the receiver verifies and reads that payload', async () => {
  const { file, create, source, code, secret, bodies, schema } = await setUp('filemaker');
  expect(await typeCheck(code)).toMatchObject({ code: 0, stdout: '' });
  const { url, logged } = await serve(code, secret);
  await create({ ...source, to: { url, secret } });
  expect(await logged('records')).toMatchObject([{ Name: NAME, Amount: 0.5 }]);
  file.addField('Items', 'New');
  expect(await logged('schema')).toMatchObject([{ TableName: 'Items', ModCount: null }]);
  expect((await bodies()).map((body) => schema.safeParse(body).success)).toEqual([true, true]);
});
