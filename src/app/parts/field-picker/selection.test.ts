import { expect, test } from 'vitest';
import { findField } from '../../../filemaker/schema.ts';
import { orders } from '../../../testing/filter-table.ts';
import { readChosen, readPasted, toSelect, withAdded, withReplaced, withToggled } from './selection.ts';

const foreign = readChosen(' name , FMFID:9,Orders/"id",Gone,"Status"[2]', orders);

test('shows the fields behind what another tool wrote', () => {
  expect(foreign.map(({ label }) => label)).toEqual(['Name', 'Total', 'id', 'Gone', 'Status[2]']);
});

test('a change leaves the other items as they were written', () => {
  const toggle = (name) => toSelect(withToggled(foreign, findField(orders, name)!));
  expect(toggle('ROWID')).toBe('name,FMFID:9,Orders/"id",Gone,"Status"[2],ROWID');
  expect(toggle('Total')).toBe('name,Orders/"id",Gone,"Status"[2]');
  expect(toSelect(withReplaced(foreign, 3, '"Due"', orders))).toBe('name,FMFID:9,Orders/"id","Due","Status"[2]');
  expect(toSelect(withReplaced(foreign, 3, '"Total"', orders))).toBe('name,FMFID:9,Orders/"id","Status"[2]');
});

test.each([
  ['ID, first name\r\nTOTAL\trowid\n', '"id","First Name","Total",ROWID'],
  ['Orders::Name\nOrders::status[2]\nStatus(3)', '"Name","Status"[2],"Status"[3]'],
  ['$select=“Name”,"name",FMFID:2', '"Name"'],
  ['Terms and Conditions (old), No Such', '"Terms and Conditions (old)","No Such"'],
  ['Name,customers::Name', '"Name",Customers/"Name"'],
])('takes the pasted list %j', (pasted, select) => {
  expect(toSelect(withAdded([], readPasted(pasted, orders)))).toBe(select);
});
