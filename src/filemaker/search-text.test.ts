import { expect, test } from 'vitest';
import { matcherFor } from './search-text.ts';

test.each([
  ["owner's", 'Owner’s name'],
  ['owner’s', "Owner's name"],
  ['owner´s', 'Owner’s name'],
  ['name owner`s', 'Owner’s\u00a0name'],
  ['"alt"', 'Größen „alt“'],
  ['2024-25', 'Year 2024–25'],
  ['more...', 'More…'],
  ['grosse', 'Größe'],
  ['lodz', 'Łódź'],
  ['id', 'ＩＤ'],
  ['zipcode', 'Zip\u00adcode'],
])('%s finds %s', (query, name) => expect(matcherFor(query)(name)).toBe(true));

test('every word must be there', () => {
  expect(['Owner’s name', 'Owners', 'Owner’s city'].filter(matcherFor("owner's city"))).toEqual(['Owner’s city']);
});
