import { expect, test } from 'vitest';
import { formatSelect } from '../../filemaker/names.ts';
import { connect } from '../../testing/connect.ts';
import { checkSpec } from './check.ts';
import { proposeRepair } from './schema-check.ts';
import { warningsFor } from './warnings.ts';

test.each([
  [{ select: 'id,Number' }, 'select', 'must be written "id"'],
  [{ select: 'Total due' }, 'select', 'must be written "Total due"'],
  [{ select: '"ROWID"' }, 'select', 'must be written ROWID'],
  [{ select: '"Gone"' }, 'select', 'no field named Gone'],
  [{ filter: `"Order date" gt '2026-01-01'` }, 'filter', 'quotes'],
  [{ table: 'Nope' }, 'table', 'no table named Nope'],
  [{ url: 'javascript:alert(1)' }, 'url', 'must start with https://'],
  [{ headers: { A: 'x\r\nB: y' } }, 'headers', 'line breaks'],
  [{ headers: { 'X-Webhook-Key': 'łódź' } }, 'headers', 'ASCII'],
  [{ headers: { 'A b': 'x' } }, 'headers', 'no spaces'],
  [{ filter: `"Status" in ('Open','Paid')` }, 'filter', 'FileMaker refused this'],
])('%j is refused', async (changes, part, words) => {
  const { shop, spec } = await connect({ profile: 'limited' });
  expect(await checkSpec(shop, spec(changes))).toEqual({
    problems: [{ part, message: expect.stringContaining(words) }],
  });
});

test('a dotted name may be both sent and filtered', async () => {
  const { shop, spec } = await connect({ profile: 'limited' });
  const dotted = spec({
    table: 'Customers',
    url: 'https://a.invalid',
    select: '"Address.zip"',
    filter: '"Address.zip" ne null',
  });
  expect(await checkSpec(shop, dotted)).toEqual({ problems: [] });
  expect(warningsFor(dotted, await shop.schema.table('Customers'), [])).toEqual([]);
});

test('a definition too long for one URL is checked in parts, to its last field', async () => {
  const names = Array.from({ length: 1500 }, (_, n) => `Field number ${n}`);
  const { client, sandbox, spec } = await connect({ files: [{ name: 'W', tables: [{ name: 'T', fields: names }] }] });
  const database = client.database('W');
  const filter = names
    .slice(0, 240)
    .map((name) => `"${name}" eq 'x'`)
    .join(' or ');
  const wide = spec({ table: 'T', select: formatSelect(names), filter });
  expect(await checkSpec(database, wide)).toEqual({ problems: [] });

  // The schema is cached, so only the server can know.
  sandbox.file('W').removeField('T', names.at(-1));
  expect((await checkSpec(database, wide)).problems).toEqual([
    { part: 'select', message: expect.stringContaining(names.at(-1)) },
  ]);
  expect(Math.max(...sandbox.requests.map(({ url }) => url.length))).toBeLessThan(2000);
});

test('a check that cannot run says so, and does not refuse', async () => {
  const { shop, sandbox, spec } = await connect();
  expect(await checkSpec(shop, spec({ table: 'Orders~archive', select: '"id"' }))).toMatchObject({
    problems: [],
    unchecked: { message: 'FileMaker cannot query Orders~archive.' },
  });
  sandbox.setODataEnabled(false);
  expect(await checkSpec(shop, spec())).toMatchObject({ problems: [], unchecked: { kind: 'odata-off' } });
});

test('a repair makes the certain fixes, and asks about the rest', async () => {
  const { shop, spec } = await connect();
  const table = await shop.schema.table('Orders');
  const first = proposeRepair(
    spec({ select: 'id, Number,Statos', filter: `id > 3 and "Order date" gt '2026-01-01'` }),
    table,
  );
  expect(first.spec.filter).toBe('"id" gt 3 and "Order date" gt 2026-01-01');
  expect(first.choice.options.map((option) => [option.label, option.spec.select])).toEqual([
    ['Use "Status"', '"id",Number,"Status"'],
    ['Stop sending Statos', '"id",Number'],
  ]);
  expect(await checkSpec(shop, first.choice.options[0].spec)).toEqual({ problems: [] });
  // Dropping the only field must not turn into "all fields".
  expect(proposeRepair(spec({ select: '"Zzzzzzz"' }), table).choice.options.at(-1).spec.select).toBe('ROWID');
});

test('warnings name what is risky, and a plain webhook has none', async () => {
  const { shop, spec } = await connect();
  const table = await shop.schema.table('Products');
  const plain = spec({ table: 'Products', select: '"Name"', url: 'https://a.invalid' });
  const warnings = (changes, others = []) => warningsFor({ ...plain, ...changes }, table, others).join(' ');
  expect(warnings({})).toBe('');
  expect(warnings({}, [{ ...plain, id: 4 }])).toContain('Webhook 4 (id 4) already sends');
  expect(warnings({ select: '' })).toContain('all are sent');
  expect(warnings({ select: 'g_Currency,"Price total",Photo' })).toMatch(
    /Global.*g_Currency.*Summary.*Containers.*Photo/,
  );
  expect(warnings({ url: 'http://a.invalid', headers: { Authorization: 'x' } })).toContain('unencrypted');
  expect(warnings({ url: 'https://localhost/x' })).toContain('the FileMaker machine');
});
