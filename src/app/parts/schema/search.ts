import type { Database } from '../../../filemaker/client.ts';
import { isRefusal } from '../../../filemaker/errors.ts';
import { searchFields } from '../../../filemaker/filter/search-fields.ts';
import { rowFields, type Field, type Table } from '../../../filemaker/schema.ts';
import { searchKey } from '../../../filemaker/search-text.ts';
import { pause } from '../../../filemaker/transport.ts';

/** A table, or one of its fields. */
export interface Hit {
  table: string;
  field?: Field;
}

export const MAX_FIELD_HITS = 1000;
const SLICE_MS = 6;

/** The names that hold every word of the query, whatever the case or accents. The name itself comes first. */
export function searchNames(names: readonly string[], query: string): string[] {
  const wanted = searchKey(query.trim());
  const words = wanted.split(/\s+/);
  const exact: string[] = [];
  const holding: string[] = [];
  for (const name of names) {
    const key = searchKey(name);
    if (words.every((word) => key.includes(word))) (key === wanted ? exact : holding).push(name);
  }
  return exact.concat(holding);
}

/** Leaves out ROWID and ROWMODID, or a search for them would match every table. */
export function searchOwnFields(table: Table, query: string): Field[] {
  return query.trim() === '' ? table.fields : searchFields(table, query).filter((field) => !rowFields.includes(field));
}

/**
 * Searches the fields of all tables, or with `Table::Field` of some. It works in slices, so that neither the search
 * nor the index that the first one builds holds up typing.
 */
export async function searchAllFields(
  tables: readonly Table[],
  query: string,
  signal?: AbortSignal,
): Promise<{ hits: Hit[]; total: number }> {
  const [, tablePart = '', fieldPart = ''] = /^(?:(.*?)::)?(.*)$/s.exec(query) ?? [];
  const wanted = searchKey(fieldPart.trim());
  const exact: Hit[] = [];
  const others: Hit[] = [];
  let total = 0;
  let sliceEnd = 0;
  for (const table of tables) {
    if (performance.now() > sliceEnd) {
      await pause(0, signal);
      sliceEnd = performance.now() + SLICE_MS;
    }
    if (tablePart !== '' && searchNames([table.name], tablePart).length === 0) continue;
    const fields = searchOwnFields(table, fieldPart);
    total += fields.length;
    for (const field of fields) {
      const hits = searchKey(field.name) === wanted ? exact : others;
      if (hits.length >= MAX_FIELD_HITS) break;
      hits.push({ table: table.name, field });
    }
  }
  return { hits: exact.concat(others).slice(0, MAX_FIELD_HITS), total };
}

/** For a file whose whole `$metadata` fails, as one field-based value list can make it. */
export async function readTablesSingly(
  database: Database,
  onProgress: (done: number) => void,
  signal?: AbortSignal,
): Promise<{ tables: Table[]; refused: string[] }> {
  const tables: Table[] = [];
  const refused: string[] = [];
  for (const name of await database.schema.tableNames()) {
    signal?.throwIfAborted();
    const table = await database.schema.table(name).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
    if (table) tables.push(table);
    else refused.push(name);
    onProgress(tables.length + refused.length);
  }
  return { tables, refused };
}
