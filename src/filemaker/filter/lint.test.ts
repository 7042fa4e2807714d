import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { orders } from '../../testing/filter-table.ts';
import { lintFilter, repairFilter, splitFilter } from './lint.ts';
import { parseFilter } from './parse.ts';
import { applyFix } from './problem.ts';

const accepted = [
  `Name eq 'O''Brien' AND "First Name" ne null`,
  `"id" eq 'a = b && “c” 12/31/2026 $filter=%20'`,
  `Name eq 'It’s' or Name eq '‘x’' or Name eq 'C:\\' or Name eq ''''`,
  `Orders/"id" eq 'x' and Customers/Anything eq 1 and "My Table"/"a b" eq 2`,
  `Name eq Status and "Total" gt "Paid"`,
  `Total ge -1.5e3 and Total add 1 gt Paid mul -Total`,
  `Total in (1,2,500) and Status in('a', 'b')`,
  `Due ge 2024-02-29 and Opens lt 14:30 and Created gt 2026-02-14T14:30:00.5-05:00`,
  `date eq date(Created) and year(Created) eq 2026 and Created lt now()`,
  `not (Total eq 1) and not contains(tolower(Name),'x') and(startswith(Name,'a') eq true)`,
  `matchesPattern(Name,'^A') and cast(Total,Edm.String) eq '1' and Total/Edm.String eq '1'`,
  `ROWID eq 5 and FMFID:2 eq 'x' and "Name"[2] eq 'y' and Name[3] eq 'z'`,
  `Name eq '2026-02-14' and length(Name) eq 0 and Photo ne null and 5 lt Total`,
  `substring(Name,1,2) eq 'ab'\n\tor round(2) eq Total`,
];

// Filter, the text that is marked, the kind, whether the fix is certain, and the filter after each fix.
const mistakes: [string, string, string, boolean, ...string[]][] = [
  ['Total=5', '=', 'operator', true, 'Total eq 5'],
  ['Total == 5', '==', 'operator', true, 'Total eq 5'],
  ['Total ≠ 5', '≠', 'operator', true, 'Total ne 5'],
  ['Total<>5', '<>', 'operator', true, 'Total ne 5'],
  ['Total!=5', '!=', 'operator', true, 'Total ne 5'],
  ['Total >= 5', '>=', 'operator', true, 'Total ge 5'],
  ['Total ≥ 5', '≥', 'operator', true, 'Total ge 5'],
  ['Total≤5', '≤', 'operator', true, 'Total le 5'],
  ['Total <-5', '<', 'operator', true, 'Total lt -5'],
  ['Total is not null', 'is not', 'operator', true, 'Total ne null'],
  ['Total * 2 gt 5', '*', 'operator', true, 'Total mul 2 gt 5'],
  ['Total eq 5&&Paid eq 1', '&&', 'operator', true, 'Total eq 5 and Paid eq 1'],
  ['Total eq 5 || Paid eq 1', '||', 'operator', true, 'Total eq 5 or Paid eq 1'],
  ['Total eq 5 & Paid eq 1', '&', 'operator', false, 'Total eq 5 and Paid eq 1'],
  ['!(Total eq 5)', '!', 'operator', true, 'not (Total eq 5)'],
  [`Name contains 'x'`, 'contains', 'operator', true, `contains(Name,'x')`],
  [`Name like 'x%'`, 'like', 'operator', false],
  [`contains(Name;'x')`, ';', 'syntax', true, `contains(Name,'x')`],
  ['Total\u00a0eq 5', '\u00a0', 'syntax', true, 'Total eq 5'],

  ['Name eq ‘O’Brien’', '‘O’Brien’', 'quotes', true, `Name eq 'O’Brien'`],
  [`Name eq 'Ann’`, `'Ann’`, 'quotes', true, `Name eq 'Ann'`],
  [`“First Name” eq 'x'`, '“First Name”', 'quotes', true, `"First Name" eq 'x'`],
  [`Name eq 'O'Brien'`, `'O'Brien'`, 'quotes', true, `Name eq 'O''Brien'`],
  [`Name eq 'O\\'Brien'`, `'O\\'Brien'`, 'quotes', true, `Name eq 'O''Brien'`],
  [`Name eq 'Ann and Total gt 1`, `'Ann`, 'quotes', false, `Name eq 'Ann' and Total gt 1`],
  [`contains(Name,'Ann)`, `'Ann`, 'quotes', false, `contains(Name,'Ann')`],
  [`"First Name eq 'x'`, '"First Name', 'quotes', false, `"First Name" eq 'x'`],
  ['Status eq "Open"', '"Open"', 'unknown-field', true, `Status eq 'Open'`],
  ['Status eq “Won’t fix”', '“Won’t fix”', 'unknown-field', true, `Status eq 'Won’t fix'`],
  [`contains(Name,"O'B")`, `"O'B"`, 'unknown-field', true, `contains(Name,'O''B')`],
  [`Status in ('a',"b")`, '"b"', 'unknown-field', true, `Status in ('a','b')`],
  [`Name eq O'Brien`, `O'Brien`, 'unknown-field', false, `Name eq 'O''Brien'`],
  ['Status eq On hold', 'On hold', 'unknown-field', false, `Status eq 'On hold'`],
  ['Status eq "Nome"', '"Nome"', 'unknown-field', false, `Status eq 'Nome'`, 'Status eq "Name"'],
  ['Total eq "5"', '"5"', 'quotes', true, 'Total eq 5'],
  ['Name eq 555-1234', '555-1234', 'quotes', true, `Name eq '555-1234'`],

  [`id eq 'x'`, 'id', 'bare-name', true, `"id" eq 'x'`],
  [`ID eq 'x'`, 'ID', 'bare-name', true, `"id" eq 'x'`],
  [`Orders/id eq 'x'`, 'Orders/id', 'bare-name', true, `"id" eq 'x'`],
  [`first name eq 'x'`, 'first name', 'bare-name', true, `"First Name" eq 'x'`],
  ['Größe gt 1', 'Größe', 'bare-name', true, '"Größe" gt 1'],
  ['2026 Budget gt 1', '2026 Budget', 'bare-name', true, '"2026 Budget" gt 1'],
  [`ship.city eq 'x'`, 'ship.city', 'bare-name', true, `"ship.city" eq 'x'`],
  [`contains(Owner’s e-mail,'x')`, 'Owner’s e-mail', 'bare-name', true, `contains("Owner’s e-mail",'x')`],
  [
    'Terms and Conditions (old) ne null',
    'Terms and Conditions (old)',
    'bare-name',
    true,
    '"Terms and Conditions (old)" ne null',
  ],
  ['"ROWID" eq 1', '"ROWID"', 'quotes', true, 'ROWID eq 1'],
  [`Name(2) eq 'x'`, 'Name(2)', 'syntax', true, `"Name"[2] eq 'x'`],
  [`Orders::First Name eq 'x'`, 'Orders::First Name', 'table-name', true, `"First Name" eq 'x'`],
  [`Orders::"Name" eq 'x'`, 'Orders::"Name"', 'table-name', true, `"Name" eq 'x'`],
  [`"Orders::Name" eq 'x'`, '"Orders::Name"', 'table-name', true, `"Name" eq 'x'`],
  [`Customers::Name eq 'x'`, 'Customers::Name', 'table-name', false, `Customers/"Name" eq 'x'`, `"Name" eq 'x'`],
  ['total gt 1', 'total', 'name-case', true, '"Total" gt 1'],
  ['rowid gt 1', 'rowid', 'name-case', true, 'ROWID gt 1'],
  ['Totl gt 1', 'Totl', 'unknown-field', false, '"Total" gt 1'],
  [`Frist Name eq 'x'`, 'Frist Name', 'unknown-field', false, `"First Name" eq 'x'`],
  ['Total gt "Credit Limit"', '"Credit Limit"', 'unknown-field', false],
  ['FMFID:99 eq 1', 'FMFID:99', 'unknown-field', false],

  [`Due gt '2026-02-14'`, `'2026-02-14'`, 'quoted-date', true, 'Due gt 2026-02-14'],
  [`'12/31/2026' gt Due`, `'12/31/2026'`, 'quoted-date', true, '2026-12-31 gt Due'],
  [
    `Created gt '2026-02-14T10:00:00'`,
    `'2026-02-14T10:00:00'`,
    'quoted-date',
    false,
    'Created gt 2026-02-14T10:00:00Z',
  ],
  ['Created gt 2026-02-14T10:00:00', '2026-02-14T10:00:00', 'time-zone', false, 'Created gt 2026-02-14T10:00:00Z'],
  ['Created gt 12/31/2026 2:30 PM', '12/31/2026 2:30 PM', 'value', false, 'Created gt 2026-12-31T14:30:00Z'],
  ['Due eq 12/31/2026', '12/31/2026', 'value', true, 'Due eq 2026-12-31'],
  ['Due eq 31.12.2026', '31.12.2026', 'value', true, 'Due eq 2026-12-31'],
  ['Due eq 03/04/2026', '03/04/2026', 'value', false, 'Due eq 2026-03-04', 'Due eq 2026-04-03'],
  ['Due eq 4/4/2026', '4/4/2026', 'value', true, 'Due eq 2026-04-04'],
  ['Due eq 12/31/26', '12/31/26', 'value', false, 'Due eq 2026-12-31'],
  ['Due eq 2026-02-30', '2026-02-30', 'value', false],
  ['Opens lt 12:05 am', '12:05 am', 'value', true, 'Opens lt 00:05:00'],
  ['Total gt 12,5', '12,5', 'value', true, 'Total gt 12.5'],
  ['Total gt 1,500', '1,500', 'value', false, 'Total gt 1500', 'Total gt 1.500'],
  ['(Total gt 1.234,50)', '1.234,50', 'value', true, '(Total gt 1234.50)'],
  ['Total gt .5', '.5', 'value', true, 'Total gt 0.5'],
  ['Due lt Get ( CurrentDate )', 'Get ( CurrentDate )', 'function', true, 'Due lt date(now())'],

  [`Name eq ''`, `''`, 'empty-text', true, 'length(Name) eq 0'],
  [`Name ne ''`, `''`, 'empty-text', true, 'length(Name) gt 0'],
  ['Name eq ""', '""', 'empty-text', true, 'length(Name) eq 0'],
  [`Due eq ''`, `''`, 'empty-text', true, 'Due eq null'],
  ['Paid eq true', 'true', 'type', true, 'Paid eq 1'],
  ['Name eq 5', '5', 'type', true, `Name eq '5'`],
  [`Total in (1,'2')`, `'2'`, 'type', true, 'Total in (1,2)'],
  [`Total eq 'five'`, `'five'`, 'type', false],
  ['Due eq Total', 'Total', 'type', false],
  ['1 lt Total lt 5', '5', 'type', false],

  [`Lower(Name) eq 'x'`, 'Lower', 'function', true, `tolower(Name) eq 'x'`],
  [`contians(Name,'x')`, 'contians', 'function', false, `contains(Name,'x')`],
  ['IsEmpty(Name)', 'IsEmpty', 'function', false],
  ['Customers/any(c:c/Total gt 1)', 'Customers/any', 'function', false],
  ['geo.distance(a,b) lt 1', 'geo.distance', 'function', false],
  ['contains(Name)', 'contains(Name)', 'function', false],
  ['Created lt now(1)', 'now(1)', 'function', false],

  [' $filter=Total eq 5', '$filter=', 'pasted', true, ' Total eq 5'],
  ['Total eq 5&$top=1', '&$top=1', 'pasted', true, 'Total eq 5'],
  ['Total%20eq%205', 'Total%20eq%205', 'pasted', true, 'Total eq 5'],
  ['(Total eq 5 ', '(', 'syntax', false, '(Total eq 5) '],
  ['Total eq 5)', ')', 'syntax', false, 'Total eq 5'],
  [`"Name" 'x'`, `'x'`, 'syntax', false],
  ['Total eq', 'eq', 'incomplete', false],
  ['Total eq and Paid eq 1', 'eq', 'incomplete', false],
  ['Total eq 5 and ', 'and', 'incomplete', false],
  ['Total eq 5 or 6', '6', 'incomplete', false],
  ['Paid', 'Paid', 'incomplete', false],
  ['"Total" eq ?', '?', 'incomplete', false],
];

function summary(text, table?) {
  return lintFilter(text, table).map(({ from, to, severity, kind }) => `${severity} ${kind} ${text.slice(from, to)}`);
}

describe('lintFilter', () => {
  test.each(['', ' \n', ...accepted])('has nothing against %s', (text) => {
    expect(summary(text, orders)).toEqual([]);
    expect(summary(text).filter((problem) => problem.startsWith('error'))).toEqual([]);
  });

  test.each(mistakes)('marks %s at %s', (text, place, kind, certain, ...fixed) => {
    expect(summary(text, orders)).toEqual([`error ${kind} ${place}`]);
    expect(lintFilter(text, orders)[0]!.fixes.map((fix) => applyFix(text, fix))).toEqual(fixed);
    expect(repairFilter(text, orders)).toBe(certain ? fixed[0] : text);
    for (const result of fixed) expect(summary(result, orders)).toEqual([]);
  });

  test.each([
    ['Created gt 2026-02-14', 'type 2026-02-14', 'date(Created) gt 2026-02-14'],
    ['contains(Name,5)', 'type 5', `contains(Name,'5')`],
    ['not Total eq 1', 'syntax Total eq 1', 'not (Total eq 1)'],
  ])('only warns of %s, which FileMaker may take', (text, problem, fixed) => {
    expect(summary(text, orders)).toEqual([`warning ${problem}`]);
    expect(applyFix(text, lintFilter(text, orders)[0]!.fixes[0]!)).toBe(fixed);
  });

  test('judges without a table what needs none', () => {
    expect(summary(`id = 1 and Ship To eq '' and When gt '2026-01-01' and a eq "b"`)).toEqual([
      'error bare-name id',
      'error operator =',
      'error bare-name Ship To',
      `error empty-text ''`,
      `warning quoted-date '2026-01-01'`,
    ]);
  });

  test('leaves an id to the server when the schema lists none', () => {
    expect(summary('FMFID:99 eq 1', { ...orders, fields: [{ name: 'a', type: 'text', edmType: '' }] })).toEqual([]);
  });

  test('refuses past the limits', () => {
    expect(lintFilter('Total eq 1 or '.repeat(600), orders)).toMatchObject([{ kind: 'limit', message: /8,000/ }]);
    expect(lintFilter(`${'('.repeat(51)}Total eq 1${')'.repeat(51)}`, orders)).toMatchObject([{ kind: 'limit' }]);
    expect(lintFilter(`${'Total eq 1 or '.repeat(570)}Total eq 1`, orders)).toEqual([]);
  });

  test('finds every mistake of several joined, and each fix removes just its own', () => {
    const local = mistakes.filter(([text, , , certain]) => certain && !/[$%]/.test(text) && !text.includes(`'Ann’`));
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...local), { minLength: 2, maxLength: 5 }), (cases) => {
        const text = cases.map(([typed]) => typed).join(' and ');
        const all = cases.map(([, place, kind]) => `error ${kind} ${place}`);
        expect(summary(text, orders)).toEqual(all);
        for (const [index, { fixes }] of lintFilter(text, orders).entries()) {
          expect(summary(applyFix(text, fixes[0]!), orders)).toEqual(all.toSpliced(index, 1));
        }
        expect(repairFilter(text, orders)).toBe(cases.map((entry) => entry[4]).join(' and '));
      }),
    );
  });

  test('answers any text, and never passes one that the grammar refuses', () => {
    const pieces = [...accepted, ...mistakes.map(([text]) => text)].flatMap((text) => text.split(/( |[(),'"])/));
    const piece = fc.oneof(
      { arbitrary: fc.constantFrom(...pieces), weight: 9 },
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    fc.assert(
      fc.property(
        fc.array(piece),
        fc.constantFrom('', ' '),
        fc.constantFrom(orders, undefined),
        (parts, gap, table) => {
          const text = parts.join(gap);
          const problems = lintFilter(text, table);
          for (const { from, to } of problems.flatMap((problem) => [problem, ...problem.fixes])) {
            expect(from >= 0 && from <= to && to <= text.length).toBe(true);
          }
          if (text.trim() && !parseFilter(text).ok) expect(problems.map(({ severity }) => severity)).toContain('error');
          const mended = repairFilter(text, table);
          expect(repairFilter(mended, table)).toBe(mended);
        },
      ),
      { numRuns: 2000 },
    );
  });
});

test('repairFilter mends a pasted URL, and leaves the guesses', () => {
  const url = `https://fms.example.com/fmi/odata/v4/Shop/Orders?$filter=id%20eq%20%27%27&$top=5`;
  expect(repairFilter(url, orders)).toBe('length("id") eq 0');
  expect(repairFilter('id = "x" && Totl > 1 && Due < 03/04/2026', orders)).toBe(
    `"id" eq 'x' and Totl gt 1 and Due lt 03/04/2026`,
  );
});

describe('splitFilter', () => {
  test.each([
    ['a eq 1 and b eq 2', 40, ['a eq 1 and b eq 2']],
    ['a eq 1 and (b eq 2 or c eq 3) and not (d eq 4)', 16, ['a eq 1 or b eq 2', 'c eq 3', 'not (d eq 4)']],
    ['not (a eq 1 and b eq 2)', 10, ['a eq 1', 'b eq 2']],
    ['a in (1, 2, 3, 4, 5)', 12, ['a in (1,2,3)', 'a in (4,5)']],
    [`a eq 'x and y' and b eq 1`, 10, undefined],
    ['a = 1 and b = 2', 10, undefined],
  ])('splits %s at %i', (text, limit, parts) => {
    expect(splitFilter(text, (part) => part.length <= limit)).toEqual(parts);
  });
});
