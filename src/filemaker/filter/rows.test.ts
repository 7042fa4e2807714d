import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orders } from '../../testing/filter-table.ts';
import { lintFilter } from './lint.ts';
import { operatorsFor, rowsToText, takesValue, textToRows, withField, type Row } from './rows.ts';

const row = (field, operator, type: Row['type'] = 'text', value = ''): Row => ({ field, operator, type, value });

test.each([
  ['', 'and', []],
  [
    `"Name" eq 'O''Brien' and ROWID gt 5`,
    'and',
    [row('Name', 'eq', 'text', `O'Brien`), row('ROWID', 'gt', 'number', '5')],
  ],
  [
    `not contains("a",' x') or length("b") eq 0 or "c" ne null`,
    'or',
    [row('a', 'lacks', 'text', ' x'), row('b', 'empty'), row('c', 'not-null')],
  ],
  ['"a" lt 2026-02-14T10:00:00+01:00', 'and', [row('a', 'lt', 'timestamp', '2026-02-14T10:00:00+01:00')]],
] as const)('%s is its rows, and back', (text, match, rows) => {
  expect(textToRows(text)).toEqual({ match, rows });
  expect(rowsToText({ match, rows: [...rows] })).toBe(text);
});

test.each([
  'a eq 1 and (b eq 2 or c eq 3)',
  'a eq b',
  '1 lt a',
  'a in (1,2)',
  'not (a eq 1)',
  `not startswith(a,'x')`,
  'length(a) eq 1',
  'year(a) eq 0',
  'a[2] eq 1',
  'T/a eq 1',
  'a gt null',
  'a eq true',
  'a add 1',
  `a eq ''`,
  'a eq 2026-02-14T10:00:00',
  'a = 1',
])('rows cannot express %s', (text) => expect(textToRows(text)).toBeUndefined());

test.each([
  row('', 'eq', 'text', 'x'),
  row('', 'empty'),
  row('Name', 'contains'),
  row('Total', 'gt', 'number', '1 or Total eq 2'),
  row('Total', 'gt', 'number', '1,500'),
  row('Due', 'eq', 'date', '2026-02-30'),
])('an unfinished row blocks the filter: %o', (unfinished) => {
  const text = rowsToText({ match: 'and', rows: [row('Paid', 'eq', 'number', '1'), unfinished] });
  expect(lintFilter(text, orders)).toMatchObject([{ severity: 'error', kind: 'incomplete' }]);
});

test('another field keeps what still applies', () => {
  expect(withField(row('Name', 'gt', 'text', '5'), 'Total', 'number')).toEqual(row('Total', 'gt', 'number', '5'));
  expect(withField(row('Name', 'contains', 'text', 'x'), 'Due', 'date')).toEqual(row('Due', 'eq', 'date'));
});

test('any finished rows give a filter with no problem, which gives the same rows', () => {
  const stamp = fc
    .date({ min: new Date('1000-01-01'), max: new Date('4000-01-01'), noInvalidDate: true })
    .map((date) => date.toISOString());
  const values = {
    text: fc.string({
      minLength: 1,
      unit: fc.oneof(
        fc.constantFrom(`'`, '"', '’', ' and ', '\\', 'a'),
        fc.string({ unit: 'grapheme', maxLength: 1, minLength: 1 }),
      ),
    }),
    number: fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    date: stamp.map((iso) => iso.slice(0, 10)),
    time: stamp.map((iso) => iso.slice(11, 19)),
    timestamp: stamp,
  };
  const anyRow = fc
    .constantFrom(...orders.fields)
    .chain(({ name, type }) =>
      fc
        .constantFrom(...operatorsFor(type))
        .chain((operator) =>
          takesValue(operator)
            ? values[type].map((value) => row(name, operator, type, value))
            : fc.constant(row(name, operator)),
        ),
    );
  fc.assert(
    fc.property(fc.constantFrom('and', 'or'), fc.array(anyRow, { minLength: 2 }), (match, rows) => {
      const text = rowsToText({ match, rows });
      expect(lintFilter(text, orders)).toEqual([]);
      expect(textToRows(text)).toEqual({ match, rows });
    }),
  );
});
