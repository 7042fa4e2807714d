import type { HostedFile } from '../data/hosted-file.ts';
import type { Field, Value, Values } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { isReadOnly } from '../data/values.ts';
import { amount, date, time, timestamp } from './samples.ts';
import { shop, shopRecords } from './shop.ts';
import { team, teamRecords } from './team.ts';

export interface SimulatedChange {
  database: string;
  table: string;
  operation: 'add' | 'change' | 'delete';
}

const recordMakers = new Map([
  [shop.name, shopRecords],
  [team.name, teamRecords],
]);

export function sampleValue({ name, type = 'text' }: { name: string; type?: Field['type'] }, n: number): Value {
  if (type === 'text') return `${name} ${n}`;
  return type === 'container' ? null : { number: amount, date, time, timestamp }[type](n);
}

/** Values for record number n, in the fields that the table has now. */
function sampleRecord(file: HostedFile, table: Table, n: number): [Field, Value][] {
  const recipe = new Map(Object.entries(recordMakers.get(file.name)?.get(table.name)?.(n) ?? {}));
  return table.data.fields
    .filter((field) => !isReadOnly(field) && !field.autoEnter && field.type !== 'container')
    .map((field) => [field, recipe.has(field.name) ? (recipe.get(field.name) ?? null) : sampleValue(field, n)]);
}

const valuesOf = (pairs: [Field, Value][]): Values =>
  Object.fromEntries(pairs.map(([field, value]) => [field.name, value]));

/**
 * Adds, changes or deletes a record, as a FileMaker user would. A change or a deletion applies to the newest record.
 */
export function simulate(file: HostedFile, { table: name, operation }: SimulatedChange): { rowId: number } {
  const table = file.findTable(name);
  if (!table) throw new Error(`The file "${file.name}" has no table "${name}".`);
  if (!['add', 'change', 'delete'].includes(operation))
    throw new Error(`Unknown operation "${operation}". Choose from: add, change, delete.`);
  if (!file.data.open) throw new Error(`The file "${file.name}" is closed.`);
  if (operation === 'add') {
    return { rowId: file.insert(name, valuesOf(sampleRecord(file, table, table.data.lastRowId + 1))) };
  }

  const row = table.data.rows.at(-1);
  if (!row) throw new Error(`The table "${name}" has no record to ${operation}. Add one first.`);
  if (operation === 'delete') file.remove(name, row.id);
  else {
    // Names, numbers and keys identify the record, so an edit does not change them.
    const editable = sampleRecord(file, table, row.id + row.modId + 1).filter(
      ([field]) =>
        !table.data.key.includes(field.name) &&
        !/^(id|number|name|nom |customer|e-mail|barcode)| id$/i.test(field.name),
    );
    file.update(name, row.id, valuesOf(editable));
  }
  return { rowId: row.id };
}
