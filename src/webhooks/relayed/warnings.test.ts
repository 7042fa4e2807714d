import { expect, it } from 'vitest';
import { parseSelect } from '../../filemaker/names.ts';
import { spellSelect } from '../manifest/spelling.ts';
import { selectList } from './select.ts';
import { deepSweepFields } from './warnings.ts';

const field = (name, flags = {}) => ({ name, type: 'number', edmType: 'Edm.Decimal', ...flags });
const table = {
  name: 'Items',
  relations: [],
  fields: [
    field('Price'),
    field('Net price', { calculation: true }),
    field('Total', { summary: true }),
    field('gRate', { global: true }),
  ],
};

it.each([
  ['Price', 'Price gt 1', []],
  ['Items/Price', `Price eq 'Total'`, []],
  ['"net price",Total', '', ['Net price', 'Total']],
  ['Price', '"Net price" gt gRate', ['Net price', 'gRate']],
  ['Makers/Name', `Shops/"City" eq 'Oslo'`, ['Makers::Name', 'Shops::City']],
  ['', '', ['Net price', 'gRate']],
])('the fields %j with the filter %j need a deep sweep for %j', (select, filter, expected) => {
  expect(deepSweepFields({ select, filter }, table)).toEqual(expected);
});

it('a select keeps its meaning as a list, with plain names where it can', () => {
  const select = 'ROWID,"id","Total due","Price/unit","Line(2)","a,b","Say ""hi""","Tags"[2],Makers/Name,*';
  const list = selectList(select);
  expect(list.slice(0, 3)).toEqual(['ROWID', 'id', 'Total due']);
  expect(parseSelect(spellSelect(list, undefined))).toEqual(parseSelect(select));
});
