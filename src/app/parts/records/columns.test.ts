import { expect, test } from 'vitest';
import { connect } from '../../../testing/connect.ts';
import { cellOf, defaultSelect, namesToRead, readColumns } from './columns.ts';

const products = async () => (await (await connect()).shop.schema.table('Products'))!;

test('the default has the key first and at most twelve stored fields', async () => {
  const table = await products();
  expect(defaultSelect({ ...table, fields: table.fields.toReversed() })).toBe(
    'ROWID,"__pk_Product","Sizes","Barcode","Price","Category","Name"',
  );
  const many = Array.from({ length: 30 }, (_, index) => ({ ...table.fields[1]!, name: `F${index}` }));
  expect(defaultSelect({ ...table, fields: many }).split(',')).toHaveLength(13);
});

test('reads a select as anyone wrote it, and never asks for a container', async () => {
  const { columns, unknown } = readColumns('ROWID, name,"Name",Sizes(2),Photo,Gone', await products());
  expect(columns.map(({ label }) => label)).toEqual(['Name', 'Sizes[2]', 'Photo']);
  expect(unknown).toEqual(['Gone']);
  expect(namesToRead(columns)).toEqual(['Name', 'Sizes']);
  expect(columns.map((column) => cellOf({ Name: 'Jug', Sizes: ['S', 'M'] }, column))).toEqual(['Jug', 'M', null]);
});
