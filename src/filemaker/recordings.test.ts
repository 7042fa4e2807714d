import { describe, expect, test } from 'vitest';
import { capturesNote, hasCaptures, readCapture } from '../testing/captures.ts';
import { replying } from '../testing/replying.ts';

describe.skipIf(!hasCaptures)(`the replies of a real server${hasCaptures ? '' : ` (${capturesNote})`}`, () => {
  const recorded = hasCaptures ? JSON.parse(readCapture('responses-2025-12.json')) : {};
  const playing = (name) =>
    replying(() => Response.json(recorded[name].response, { status: recorded[name].status })).database;
  const spec = {
    table: 't',
    url: 'https://a.invalid',
    select: '',
    filter: '',
    headers: {},
    notifySchemaChanges: false,
  };

  test('$metadata has the known counts', async () => {
    const { database } = replying(() => new Response(readCapture('metadata-22.0.2.xml')));
    const { tables, version } = await database.schema.whole();
    const fields = tables.flatMap((table) => table.fields);
    expect({
      version,
      tables: tables.length,
      fields: fields.length,
      widest: tables.find(({ name }) => name === 'Work_Orders').fields.length,
      keyless: tables.filter((table) => !table.fields.some(({ key }) => key)).length,
      calculations: fields.filter((field) => field.calculation).length,
      globals: fields.filter((field) => field.global).length,
      summaries: fields.filter((field) => field.summary).length,
      containers: fields.filter((field) => field.type === 'container').length,
      month: fields.filter(({ name }) => name === 'month_').length,
      untyped: fields.filter((field) => field.type === 'unknown').length,
    }).toEqual({
      version: '22.0.2',
      tables: 13,
      fields: 3724,
      widest: 1533,
      keyless: 6,
      calculations: 1410,
      globals: 286,
      summaries: 223,
      containers: 74,
      month: 1,
      untyped: 0,
    });
  });

  test('GetAll lists six webhooks, which come sorted with their queues', async () => {
    const { status, webhooks } = await playing('webhook-list').webhooks.list();
    const items = recorded['webhook-list'].response.WebHook;
    expect(items.map(({ webHookID }) => webHookID)).toEqual([1, 2, 3, 6, 4, 7]);
    expect(status).toBe('ACTIVE');
    expect(webhooks.map(({ id }) => id)).toEqual([1, 2, 3, 4, 6, 7]);
    for (const item of items) {
      const webhook = webhooks.find(({ id }) => id === item.webHookID);
      expect(webhook).toMatchObject({
        url: item.url,
        table: item.tableName,
        select: item.select,
        headers: item.headers,
      });
      expect(webhook.queue.map((entry) => [entry.operation, entry.rowIds, entry.errorCode, entry.attempts])).toEqual(
        item.pendingOperations.map((entry) => [entry.operation, entry.rowIDs, entry.lastErrorCode, entry.sendAttempts]),
      );
    }
  });

  test('Add, Get and Delete give their ids', async () => {
    expect(await playing('webhook-add').webhooks.add(spec)).toEqual({ id: 5 });
    expect(await playing('webhook-add-with-options').webhooks.add(spec)).toEqual({ id: 8 });
    expect(await playing('webhook-get').webhooks.get({ id: 1 })).toMatchObject({ id: 1, table: 'contacts', queue: [] });
    await expect(playing('webhook-delete').webhooks.delete({ id: 1 })).resolves.toBeUndefined();
  });

  test('records come without their annotations', async () => {
    const { rows } = await playing('list-with-select').records.query('contacts', { select: '"name"', top: 10 });
    expect(rows).toHaveLength(recorded['list-with-select'].response.value.length);
    expect(Object.keys(rows[0].values).toSorted()).toEqual(['PrimaryKey', 'name']);
    const row = await playing('single-record').records.get('contacts', 1, '"name"');
    expect(row.values.name).toBe(recorded['single-record'].response.name);
  });

  test.each([
    ['webhook-get-not-found', 'no-webhook', '-1061'],
    ['error-invalid-field-select', 'field', '8309'],
    ['list-basic', 'syntax', '-1002'],
  ])('%s is the error %s', async (name, kind, code) => {
    const detail = recorded[name].response.error.message;
    await expect(playing(name).webhooks.get({ id: 1 })).rejects.toMatchObject({ kind, code, detail });
  });
});
