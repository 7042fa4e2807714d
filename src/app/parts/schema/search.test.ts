import { expect, test } from 'vitest';
import { connect } from '../../../testing/connect.ts';
import { MAX_FIELD_HITS, readTablesSingly, searchAllFields, searchNames } from './search.ts';

const table = (name: string, fields: string[]) => ({
  name,
  relations: [],
  fields: fields.map((field) => ({ name: field, type: 'text' as const, edmType: 'Edm.String' })),
});
const tables = [table('Orders', ['Customer id', 'Rôle']), table('Customers', ['id'])];

test('finds names by any words, whatever the case or accents, the exact one first', () => {
  expect(searchNames(['Employés à bord', 'Bord', 'Other'], 'BORD')).toEqual(['Bord', 'Employés à bord']);
  expect(searchNames(['Employés à bord', 'Bord'], 'bord employes')).toEqual(['Employés à bord']);
});

test.each([
  ['id', ['Customers::id', 'Orders::Customer id']],
  ['role', ['Orders::Rôle']],
  ['ord::id', ['Orders::Customer id']],
  ['customers::', ['Customers::id']],
  ['rowid', []],
])('searches all fields for %j', async (query, expected) => {
  const { hits } = await searchAllFields(tables, query);
  expect(hits.map((hit) => `${hit.table}::${hit.field?.name}`)).toEqual(expected);
});

test('counts every match, and lists an exact one even past the cap', async () => {
  const names = Array.from({ length: 1500 }, (_, index) => `id ${index}`);
  const { hits, total } = await searchAllFields([table('Wide', names), ...tables], 'id');
  expect([total, hits.length, hits[0]?.table]).toEqual([1502, MAX_FIELD_HITS, 'Customers']);
});

test('reading table by table names the tables that the server refuses', async () => {
  const { sandbox, shop } = await connect({ profile: 'odd-host' });
  const body = JSON.stringify({ error: { code: '8309', message: 'No such field' } });
  sandbox.intercept(({ url }) => (url.endsWith('%23Returns') ? { status: 400, body } : undefined));
  const read = await readTablesSingly(shop, () => {});
  expect(read.refused).toContain('Returns');
  expect(read.tables.length + read.refused.length).toBe(7);
});
