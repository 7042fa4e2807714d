import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orders } from '../../testing/filter-table.ts';
import { completeFilter } from './complete.ts';
import { searchFields } from './search-fields.ts';

const complete = (marked, table = orders) =>
  completeFilter(marked.replace('|', ''), marked.indexOf('|'), table, new Date(2026, 1, 14, 23));

test.each([
  ['na|', 'Name, First Name'],
  ['to|', 'Total, Photo, tolower, toupper, totaloffsetminutes, totalseconds'],
  ['gro|', 'Größe'],
  ['rowm|', 'ROWMODID'],
  ['Name |', 'eq, ne, contains, startswith, endswith, gt, ge, lt, le'],
  ['Total |', 'eq, ne, gt, ge, lt, le'],
  ['Total G|', 'gt, ge'],
  ['year(Due) l|', 'lt, le'],
  ['Photo |', 'eq null, ne null'],
  ['Total gt 5 |', 'and, or'],
  [`contains(Name,'x') |`, 'and, or'],
  ['Due lt date(now()) a|', 'and'],
  ['Due gt |', '2026-02-14, date(now()), null, Due, date, Created, date, now, mindatetime, maxdatetime, cast'],
  ['Total eq n|', 'null'],
  ['Total eq 2|', ''],
  ['Due eq 2026-0|', ''],
  [`Name eq 'Na|`, ''],
  [`Name eq 'a and Na|'`, ''],
  ['"Name"|', ''],
])('offers at %s: %s', (marked, labels) => {
  expect(
    complete(marked)
      .map(({ label }) => label)
      .join(', '),
  ).toBe(labels);
});

test.each([
  ['fir|', 'First Name', '"First Name"|'],
  ['First N| eq 1', 'First Name', '"First Name"| eq 1'],
  ['ship.c|', 'ship.city', '"ship.city"|'],
  ['"first n|', 'First Name', '"First Name"|'],
  ['"Fi|xx" eq 1', 'First Name', '"First Name"| eq 1'],
  ['"Fi| eq 1 and "Total" eq 2', 'First Name', '"First Name"| eq 1 and "Total" eq 2'],
  ['Total eq 1 and (To|tl', 'Total', 'Total eq 1 and ("Total"|'],
  ['row|', 'ROWID', 'ROWID|'],
  ['len|', 'length', 'length(|)'],
  ['length(st|)', 'Status', 'length("Status"|)'],
  ['"Name" con|', 'contains', `contains("Name",'|')`],
  ['Name eq |', `'…'`, `Name eq '|'`],
  ['Created gt |', '2026-02-14T00:00:00Z', 'Created gt 2026-02-14T00:00:00Z|'],
])('at %s, %s gives %s', (marked, label, result) => {
  const text = marked.replace('|', '');
  const { from, to, insert, back = 0 } = complete(marked).find((option) => option.label === label)!;
  const caret = insert.length - back;
  expect(`${text.slice(0, from)}${insert.slice(0, caret)}|${insert.slice(caret)}${text.slice(to)}`).toBe(result);
});

test('keeps the list short on a large table, with the exact name first', () => {
  const names = [...Array.from({ length: 15_000 }, (_, index) => `Price ${index}`), 'Price'];
  const table = { ...orders, fields: names.map((name) => ({ ...orders.fields[0]!, name })) };
  expect(complete('price|', table)).toHaveLength(100);
  expect(complete('price|', table)[0]!.label).toBe('Price');
  expect(searchFields(table, '14999 pri').map(({ name }) => name)).toEqual(['Price 14999']);
});

test('every suggestion replaces text around the cursor', () => {
  const text = fc.string({ unit: fc.constantFrom('Name', 'Fi', ' ', ' eq ', '"', `'`, '(', ')', ',', '5', 'and') });
  fc.assert(
    fc.property(text, text, (before, after) => {
      const outside = complete(`${before}|${after}`).filter(
        ({ from, to }) => from > before.length || to < before.length || to > before.length + after.length,
      );
      expect(outside).toEqual([]);
    }),
  );
});
