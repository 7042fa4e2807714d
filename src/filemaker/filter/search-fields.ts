import { rowFields, type Field, type Table } from '../schema.ts';
import { searchKey } from '../search-text.ts';

const indexes = new WeakMap<Table, { field: Field; key: string }[]>();

/**
 * The fields whose names hold every word of the query, whatever the case or accents: the name itself first, then those
 * that start with it, then the rest in the table's order. ROWID and ROWMODID are among them.
 */
export function searchFields(table: Table | undefined, query: string): Field[] {
  const index =
    (table && indexes.get(table)) ??
    [...(table?.fields ?? []), ...rowFields].map((field) => ({ field, key: searchKey(field.name) }));
  if (table) indexes.set(table, index);

  const wanted = searchKey(query.trim());
  const words = wanted.split(/\s+/);
  const exact: Field[] = [];
  const starting: Field[] = [];
  const holding: Field[] = [];
  for (const { field, key } of index) {
    if (key.startsWith(wanted)) (key === wanted ? exact : starting).push(field);
    else if (words.every((word) => key.includes(word))) holding.push(field);
  }
  return exact.concat(starting, holding);
}
