import type { Field, FieldType, Table } from '../filemaker/schema.ts';

const types: Record<string, FieldType> = {
  id: 'text',
  Name: 'text',
  Status: 'text',
  'First Name': 'text',
  'Terms and Conditions (old)': 'text',
  'Owner’s e-mail': 'text',
  'ship.city': 'text',
  Größe: 'number',
  Total: 'number',
  Paid: 'number',
  '2026 Budget': 'number',
  Due: 'date',
  date: 'date',
  Opens: 'time',
  Created: 'timestamp',
  Photo: 'container',
};

/** A table with a field of each type and the kinds of names that real files have. */
export const orders: Table = {
  name: 'Orders',
  relations: ['Customers'],
  fields: Object.entries(types).map(([name, type], index): Field => ({
    name,
    type,
    edmType: '',
    id: `FMFID:${index + 1}`,
  })),
};
