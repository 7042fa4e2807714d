import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMirrorAddress, parseNamedMirrors } from './address.ts';
import { columnNames, snakeCase, tableNameFor, tableNameProblem } from './names.ts';

test.for([
  ['Total due', 'total_due'],
  ['OrderID', 'order_id'],
  ['customerURLPath', 'customer_url_path'],
  ['OrderIDs', 'order_ids'],
  ['__pk_Product', 'pk_product'],
  ['Line #', 'line'],
  ['Customer’s Größe', 'customers_grosse'],
  ['Имя клиента', 'imya_klienta'],
  ['Tags[2]', 'tags_2'],
  ['_rowid', 'rowid'],
])('%s becomes %s', ([field, column]) => {
  expect(snakeCase(field!)).toBe(column);
});

test('fields that would share a name get suffixes, unless one is spelt like the column', () => {
  expect(Object.fromEntries(columnNames(['Total due', 'total_due', 'A b', 'A.b', '#', 'xmin'], []))).toEqual({
    total_due: 'total_due',
    'Total due': expect.stringMatching(/^total_due_[\da-f]{6}$/),
    'A b': expect.stringMatching(/^a_b_[\da-f]{6}$/),
    'A.b': expect.stringMatching(/^a_b_[\da-f]{6}$/),
    '#': expect.stringMatching(/^field_[\da-f]{6}$/),
    xmin: expect.stringMatching(/^xmin_[\da-f]{6}$/),
  });
});

test('any fields get distinct, plain names that do not depend on their order', () => {
  const field = fc.oneof(
    fc.string({ unit: 'binary', minLength: 1, maxLength: 40 }),
    fc.stringMatching(/^[aA_ .]{1,3}$/),
    fc.string().map((end) => 'long '.repeat(14) + end),
  );
  fc.assert(
    fc.property(fc.uniqueArray(field), (fields) => {
      const names = columnNames(fields, ['a']);
      expect(new Set([...names.values(), 'a']).size).toBe(fields.length + 1);
      for (const name of names.values()) expect(name).toMatch(/^[a-z\d][a-z\d_]{0,62}$/);
      expect(columnNames(fields.toReversed(), ['a'])).toEqual(names);
      for (const name of fields) expect(tableNameProblem(tableNameFor(name))).toBeUndefined();
    }),
    { seed: 15 },
  );
});

test('mirrors are named one by one or in a list, and a mistake is not repeated in the message', () => {
  const url = 'postgres://me:s3c;ret@db.example.com/dw?sslmode=require';
  expect([...parseNamedMirrors(`dw=${url}; local=a.db;`, new Map([['first', url]])).keys()]).toEqual([
    'first',
    'dw',
    'local',
  ]);
  expect(parseNamedMirrors(`dw=${url}`).get('dw')).toBe(url);
  expect(() => parseNamedMirrors('a=a.db\na=b.db')).toThrow('Two mirrors are named a.');
  expect(() => parseNamedMirrors(url)).toThrow(/^Write NAME=PATH_OR_URL[^@]*$/);
  for (const address of ['', ':memory:', 'mysql://me:x@db/dw', 'host=db password=x', 'postgres:/me:x@db'])
    expect(() => parseMirrorAddress(address)).toThrow(/^Give the path of a SQLite file, or a postgres:\/\/ URL.$/);
});
