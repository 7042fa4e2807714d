import { expect, test } from 'vitest';
import { URL_LIMIT } from '../../filemaker/url.ts';
import { connect } from '../../testing/connect.ts';
import { classifyRows } from '../records/classify.ts';
import { fitsUrl } from './url-length.ts';

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const longest = ({ requests }) => Math.max(...requests.map(({ url }) => url.length));

test('the limit leaves room for the longest origin and OttoFMS’s prefix', () => {
  expect(`https://${'h'.repeat(253)}:65535/otto/fmi/odata/v4`.length + URL_LIMIT).toBeLessThan(2000);
});

test('a query that no URL can hold is refused without a request', async () => {
  const { shop, sandbox } = await connect();
  const filter = `"Status" eq '${'x'.repeat(URL_LIMIT)}'`;
  await expect(shop.records.query('Orders', { select: 'ROWID', filter, top: 1 })).rejects.toMatchObject({
    kind: 'too-large',
  });
  expect(sandbox.requests).toEqual([]);
});

test('the longest filter that fits is paged on IIS, whose next links hold a colon that it refuses', async () => {
  const { shop, sandbox, file } = await connect({ profile: 'odd-host', quirks: { pageSize: 200 } });
  const filterOf = (colons) => `'a' ne '${':'.repeat(colons)}'`;
  const filter = filterOf(upTo(2000).findLast((n) => fitsUrl(shop, 'Order Lines', { filter: filterOf(n) })));
  const all = file.rowIds('Order Lines');
  expect(all.length).toBeGreaterThan(400);
  expect(await shop.records.rowIds('Order Lines', { filter, top: 10_000, skip: 3 })).toEqual(all.slice(3));
  expect(longest(sandbox)).toBeLessThanOrEqual('/fmi/odata/v4'.length + URL_LIMIT);
});

test('rows are looked up on IIS, however many', async () => {
  const { shop } = await connect({ profile: 'odd-host' });
  const found = await classifyRows(shop, { table: 'Orders', filter: '"Number" le 20300' }, upTo(330));
  expect(found).toEqual({ matching: upTo(300), outside: upTo(320).slice(300), missing: upTo(330).slice(320) });
});
