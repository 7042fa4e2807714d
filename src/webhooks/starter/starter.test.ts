import { expect, test } from 'vitest';
import * as z from 'zod';
import { formatSelect } from '../../filemaker/names.ts';
import type { FileSeed } from '../../sandbox/data/model.ts';
import { connect } from '../../testing/connect.ts';
import { serve, start, typeCheck } from '../../testing/generated-receiver.ts';
import { createWebhook } from '../edit/manage.ts';
import { toQueryHeaders, type PayloadOptions } from '../definition/options.ts';
import { payloadJsonSchema } from './json-schema.ts';
import { payloadModel } from './payload-model.ts';
import { receiverCode, secretHeaders } from './receiver.ts';

const AWKWARD = [
  'say "hi"',
  "it's",
  '`tick`',
  '${process.exit(9)}',
  '*/ process.exit(9) /*',
  '// slashes',
  'back\\',
  'line\u2028process.exit(9)\u2029',
  'right\u202eto left',
  '$& $1',
  'constructor',
  'toString',
  '__proto___',
  '$metadata#FileMaker_Tables(',
  'Größe 😀',
];
const LONG = '12345678901234567890123456789.5';
const TABLE = 'Odd `names`';

const odd: FileSeed = {
  name: 'Odd',
  tables: [
    {
      name: TABLE,
      fields: [
        ...AWKWARD,
        '__proto__',
        { name: 'Price', type: 'number' },
        { name: 'Long', type: 'number' },
        { name: 'Failed', type: 'number', calculation: true },
        { name: 'Day', type: 'date' },
        { name: 'Clock', type: 'time' },
        { name: 'Stamp', type: 'timestamp' },
        { name: 'File', type: 'container' },
        { name: 'Sizes', type: 'number', repetitions: 3 },
        { name: 'Tags', repetitions: 2 },
      ],
      records: [
        {
          ...Object.fromEntries([...AWKWARD, '__proto__'].map((name) => [name, `is ${name}`])),
          Price: 0.5,
          Long: LONG,
          Failed: '?',
          Day: '2026-02-14',
          Clock: '14:30:00',
          Stamp: '2026-02-14T14:30:00+01:00',
          File: 'aGk=',
          Sizes: [1, null, 3],
          Tags: ['a', 'b'],
        },
        {},
      ],
    },
  ],
};
const SELECT = `${formatSelect([...AWKWARD, '__proto__', 'price', 'Long', 'Failed', 'Day', 'Clock', 'Stamp', 'File', 'Sizes'])},"Tags"[2]`;

async function setUp(options: PayloadOptions, select = SELECT, profile = 'newer') {
  const connected = await connect({ profile, files: [odd] });
  const database = connected.client.database('Odd');
  const headers = { 'X-Odd`$': 'hush' };
  const spec = connected.spec({
    table: TABLE,
    select,
    headers,
    notifySchemaChanges: true,
    queryHeaders: toQueryHeaders(options),
  });
  const model = payloadModel(spec, (await database.schema.table(TABLE))!, options);
  return {
    ...connected,
    file: connected.sandbox.file('Odd'),
    database,
    spec,
    model,
    code: receiverCode(model, secretHeaders(spec)[0]!),
  };
}

const PLAIN = { fieldIds: false, numbersAsText: false };
const variants = [PLAIN, { fieldIds: true, numbersAsText: false }, { fieldIds: true, numbersAsText: true }];

test.each(variants)('the receiver type-checks and reads real deliveries, with %o', async (options) => {
  const { database, file, spec, code } = await setUp(options);
  const number = options.numbersAsText ? String : Number;
  expect(code).not.toMatch(/hush|[\u2028\u2029\u202e]/);
  const typed = `${code}
    type Row = z.output<typeof recordModel>;
    export const good: Row["Stamp" | "Sizes" | "Price"][] = [new Date(), [null], ${JSON.stringify(number(1))}];
    // @ts-expect-error
    export const bad: Row["Price"] = ${options.numbersAsText ? '1' : '"1"'};`;
  expect(await typeCheck(typed)).toMatchObject({ code: 0, stdout: '' });

  const { url, logged } = await serve(code);
  await database.webhooks.invoke(await createWebhook(database, { ...spec, url }), [1, 2]);
  const [full, empty] = await logged('records');
  expect(full).toEqual({
    '@odata.id': expect.stringContaining('(ROWID=1)'),
    ...Object.fromEntries(AWKWARD.map((name) => [name, `is ${name}`])),
    __proto____: 'is __proto__',
    Price: number(0.5),
    Long: number(LONG),
    Failed: null,
    Day: '2026-02-14',
    Clock: '14:30:00',
    Stamp: '2026-02-14T13:30:00.000Z',
    File: Buffer.from('hi').toJSON(),
    Sizes: [number(1), null, number(3)],
    'Tags[2]': 'b',
  });
  expect(empty).toMatchObject({ Price: null, Day: null, Stamp: null, File: null, Sizes: [null, null, null] });

  file.addField(TABLE, 'New');
  expect(await logged('schema')).toMatchObject([{ TableName: TABLE, ModCount: 1 }]);
});

test('the receiver checks its secret, mends version 22’s JSON, and takes a record without its fields', async () => {
  const { code } = await setUp(PLAIN, '');
  const { url, logged } = await serve(code);
  const post = async (body: string, secret?: string) =>
    (await fetch(url, { method: 'POST', body, headers: secret === undefined ? {} : { 'X-Odd`$': secret } })).status;
  const invalid = `{"value":[{"Price":-.5,"Failed":?,"Long":1.5,"Day":"","it's":"a\tb ? .5 \\" ?","Sizes":7},{"ROWID":-1}]}`;

  for (const secret of [undefined, '', 'hus', 'hush!', 'HUSH']) expect(await post(invalid, secret)).toBe(401);
  for (const body of ['', '{"value":[', '{"value":[null]}', '{"value":[{"Price":"many"}]}'])
    expect(await post(body, 'hush')).toBe(400);
  expect(await post(invalid, 'hush')).toBe(200);
  expect(await logged('records')).toEqual([
    { Price: -0.5, Failed: null, Long: 1.5, Day: null, "it's": 'a\tb ? .5 " ?', Sizes: [7] },
    { ROWID: -1 },
  ]);

  const { code: exit, stderr } = await (await start(code, '')).finished;
  expect(exit).toBe(1);
  expect(stderr).toContain('Set WEBHOOK_SECRET to the value of the header x-odd`$.');
});

test.each(variants.flatMap((options) => [SELECT, '', '*,"Tags[1]",ROWID'].map((select) => ({ options, select }))))(
  'the JSON Schema lists every delivered key, and fits only such deliveries (%#)',
  async ({ options, select }) => {
    const { database, file, spec, model, receiver } = await setUp(options, select);
    await database.webhooks.invoke(await createWebhook(database, spec), [1, 2]);
    file.addField(TABLE, 'New');
    await expect.poll(() => receiver.deliveries.length).toBe(2);
    const [records, change] = receiver.deliveries.map(({ body }) => body);
    const schema = (withChanges: boolean) => JSON.parse(JSON.stringify(payloadJsonSchema(model, withChanges)));
    const fits = (body: unknown, withChanges = true) => z.fromJSONSchema(schema(withChanges)).safeParse(body).success;

    expect([fits(records), fits(change), fits(records, false), fits(change, false)]).toEqual([true, true, true, false]);
    expect(Object.keys(schema(false).properties.value.items.properties)).toEqual(
      expect.arrayContaining(Object.keys(records.value[0])),
    );
    records.value[0][model.members.find(({ name }) => name === 'Price')!.key] = options.numbersAsText ? 1 : '1';
    expect(fits(records)).toBe(false);
  },
);

test('what the model cannot know is said', async () => {
  const { model } = await setUp({ ...PLAIN, fieldIds: true }, '"Gone",Größe 😀', 'limited');
  expect(model.members[0]).toMatchObject({ key: 'Gone', type: 'unknown' });
  expect(model.warnings).toEqual(
    ['no field named Gone', 'delivers nothing', 'no field ids'].map((words) => expect.stringContaining(words)),
  );
});

test('the likeliest secret header comes first', () => {
  const headers = { 'X-Shop': '', Accept: '', 'X-Webhook-Key': '', Authorization: '', 'x-webhook-secret': '' };
  expect(secretHeaders({ headers })).toEqual(['x-webhook-secret', 'Authorization', 'X-Shop']);
});
