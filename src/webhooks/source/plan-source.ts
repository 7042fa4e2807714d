import { parseName, parseSelect, quoteName } from '../../filemaker/names.ts';
import { findField, usualFields, type Table } from '../../filemaker/schema.ts';
import { spellFilter, spellSelect } from '../manifest/spelling.ts';
import type { ReaderSpec } from '../reading/table-reader.ts';

/** Fields and a filter, as a user wrote them. No fields means every usual one. */
export interface Selection {
  select: readonly string[];
  filter: string;
}

function selectedItems({ select }: Selection, table: Table): string[] {
  const usual = usualFields(table).map(({ name }) => quoteName(name));
  const written = parseSelect(spellSelect(select, table)).map(({ text }) => text);
  return written.length === 0 ? usual : written.flatMap((item) => (item === '*' ? usual : item));
}

/** What to read from the table as it is now, and the names of the chosen fields and of the key. */
export function planSource(
  selection: Selection,
  table: Table,
): { spec: ReaderSpec; fields: { names: string[]; keys: string[] } } {
  const items = selectedItems(selection, table);
  const keys = table.fields.filter(({ key }) => key).map(({ name }) => name);
  const names = items.flatMap((item) => findField(table, parseName(item).name)?.name ?? []);
  const spec = { table: table.name, items, keys, filter: spellFilter(selection.filter, table).trim() };
  return { spec, fields: { names: [...new Set(names)], keys } };
}

/** How many records are read and committed together. */
export function batchSizeFor(table: Table, names: readonly string[]): number {
  const hasContainer = names.some((name) => findField(table, name)?.type === 'container');
  return hasContainer ? 10 : Math.max(20, Math.min(2000, Math.floor(40_000 / (names.length + 1))));
}
