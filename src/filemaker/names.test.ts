import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { capturesNote, hasCaptures, readCapture } from '../testing/captures.ts';
import { lintFilter, repairFilter } from './filter/lint.ts';
import { parseFilter } from './filter/parse.ts';
import { parseMetadata } from './metadata/parse.ts';
import { formatSelect, isSafeBare, nearestNames, parseName, parseSelect, quoteName } from './names.ts';

const awkward = fc.constantFrom('"', `'`, ',', ' ', '/', '::', '[2]', '(2)', '\t', '’', 'id', '.');
const anyName = fc.string({
  minLength: 1,
  unit: fc.oneof(awkward, fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 })),
});
const namesIn = (select) => parseSelect(select).map(({ name }) => name);

test.each([
  [' Name ', { text: 'Name', name: 'Name', quoted: false }],
  ['"a ""b"""', { name: 'a "b"', quoted: true }],
  ['Orders/"id"', { name: 'id', table: 'Orders', quoted: true }],
  ['Line Items::Unit Price[2]', { name: 'Unit Price', table: 'Line Items', repetition: 2 }],
  ['"Phone"(3)', { name: 'Phone', repetition: 3 }],
  ['Total/Edm.String', { name: 'Total', quoted: false, cast: 'Edm.String' }],
  ['Orders/"a b"[2]/Edm.Date', { name: 'a b', table: 'Orders', repetition: 2, cast: 'Edm.Date' }],
  ['"a/Edm.String"', { name: 'a/Edm.String' }],
  ['FMFID:42', { name: 'FMFID:42' }],
])('parseName reads %s', (text, item) => expect(parseName(text)).toMatchObject(item));

test('parseSelect splits outside quotes and drops nothing', () => {
  expect(namesIn('a, "b,c"\td\r\n,,"e')).toEqual(['a', 'b,c', 'd', '"e']);
});

test('only ROWID, ROWMODID and ids stay bare', () => {
  expect(formatSelect(['ROWID', 'ROWMODID', 'FMFID:1', 'id', 'Name'])).toBe('ROWID,ROWMODID,FMFID:1,"id","Name"');
  expect(['Name', 'a_1', 'ROWID', 'id', 'ID', 'a b', 'é', 'a.b', '_a', '1a'].filter(isSafeBare)).toEqual([
    'Name',
    'a_1',
    'ROWID',
  ]);
});

test('nearestNames offers the close ones, nearest first', () => {
  expect(nearestNames('adress', ['Addresses', 'Total', 'Dresser', 'Actress', 'Address'])).toEqual([
    'Address',
    'Actress',
  ]);
});

test('any names survive a select', () => {
  fc.assert(
    fc.property(fc.array(anyName), (names) => {
      expect(namesIn(formatSelect(names))).toEqual(names);
    }),
    { numRuns: 1000 },
  );
});

test('any name survives a filter', () => {
  fc.assert(
    fc.property(anyName, (name) => {
      expect(parseFilter(`${quoteName(name)} eq 1`)).toMatchObject({ expression: { left: { name } } });
    }),
  );
});

describe.skipIf(!hasCaptures)(`the names of a real file${hasCaptures ? '' : ` (${capturesNote})`}`, () => {
  const tables = hasCaptures ? parseMetadata(readCapture('metadata-22.0.2.xml')).tables : [];
  const all = tables.flatMap((table) => table.fields.map(({ name }) => ({ table, name })));

  test('all 3,724 survive parse, quote and parse again in a select', () => {
    const names = all.map(({ name }) => name);
    expect(names).toHaveLength(3724);
    expect(namesIn(formatSelect(namesIn(formatSelect(names))))).toEqual(names);
  });

  test('all survive in a filter, with nothing held against them', () => {
    const lost = all.filter(({ table, name }) => {
      const filter = `${quoteName(name)} ne null`;
      return parseFilter(filter).expression?.left.name !== name || lintFilter(filter, table).length > 0;
    });
    expect(lost.map(({ name }) => name)).toEqual([]);
  });

  test('each that needs quotes gets them when typed bare', () => {
    const unmended = all.filter(
      ({ table, name }) => !isSafeBare(name) && repairFilter(`${name} ≠ null`, table) !== `${quoteName(name)} ne null`,
    );
    expect(unmended.map(({ name }) => name)).toEqual([]);
  });
});
