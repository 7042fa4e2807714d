import { expect, test } from 'vitest';
import { profiles } from '../../../sandbox/behaviour/profiles.ts';
import { connect } from '../../../testing/connect.ts';
import { readPage, readRecord } from './read-records.ts';

const customers = { table: 'Customers', names: ['Address.zip'], filter: '', sort: undefined, skip: 0, top: 3 };

test.each(Object.keys(profiles))('%s: reads newest first, and a dotted name that is filtered', async (profile) => {
  const { shop } = await connect({ profile });
  const newest = async (skip: number) =>
    (await readPage(shop, { ...customers, sort: { name: 'ROWID', descending: true }, skip })).map(({ rowId }) => rowId);
  expect([await newest(0), await newest(58), await newest(60)]).toEqual([[60, 59, 58], [2, 1], []]);
  expect(await readPage(shop, { ...customers, filter: `"Address.zip" eq '10613'` })).toMatchObject([
    { rowId: 1, values: { 'Address.zip': '10613' } },
  ]);
});

test('joins the parts of a select that no URL can hold, though a record goes between them', async () => {
  const names = Array.from({ length: 120 }, (_, index) => `${'Long name '.repeat(8)}${index}`);
  const record = (value: string) => Object.fromEntries(names.map((name) => [name, value]));
  const tables = [{ name: 'Wide', fields: names, records: ['a', 'b', 'c'].map(record) }];
  const { sandbox, client } = await connect({ files: [{ name: 'Many', tables }] });
  const many = client.database('Many');
  sandbox.intercept(() => {
    if (sandbox.requests.length === 2) sandbox.file('Many').remove('Wide', 1);
    return undefined;
  });
  expect(await readPage(many, { ...customers, table: 'Wide', names, top: 2 })).toMatchObject([
    { rowId: 2, values: record('b') },
  ]);
  expect(await readRecord(many, { table: 'Wide', names, rowId: 3 })).toMatchObject({ values: record('c') });
  expect(await readRecord(many, { table: 'Wide', names, rowId: 1 })).toBeNull();
});

test('refuses a filter that no URL can hold, without asking', async () => {
  const { sandbox, shop } = await connect();
  const filter = `"City" eq '${'é'.repeat(2000)}'`;
  await expect(readPage(shop, { ...customers, filter })).rejects.toThrow('too long for a URL');
  expect(sandbox.requests).toEqual([]);
});

test('pages and sorts on IIS by a filter that has to be cut into parts', async () => {
  const { shop } = await connect({ profile: 'odd-host' });
  const filter = Array.from({ length: 150 }, (_, n) => `"Number" eq ${20_002 + 2 * n}`).join(' or ');
  const page = async (sort) =>
    (await readPage(shop, { table: 'Orders', names: ['Number'], filter, sort, skip: 1, top: 2 })).map(
      ({ rowId }) => rowId,
    );
  expect(await page(undefined)).toEqual([4, 6]);
  expect(await page({ name: 'ROWID', descending: true })).toEqual([298, 296]);
  expect(await page({ name: 'Number', descending: true })).toEqual([298, 296]);
});
