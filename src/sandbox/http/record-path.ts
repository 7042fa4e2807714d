import type { HostedFile } from '../data/hosted-file.ts';
import type { Row } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { repetitionOf } from '../data/values.ts';
import { syntaxError } from '../behaviour/fault.ts';
import { decode } from './url.ts';

/** What stands in parentheses after a table. `field` is the primary key, where the table has a single one. */
export type RecordKey = { rowId: number } | { field: string | undefined; value: string };

function parseKey(table: Table, key: string): RecordKey {
  const [, rowId] = /^ROWID=(-?\d+)$/.exec(key) ?? [];
  if (rowId) return { rowId: Number(rowId) };
  const [, text, number] = /^(?:'(.*)'|(-?[\d.]+))$/.exec(key) ?? [];
  const value = text?.replaceAll("''", "'") ?? number;
  if (value === undefined) throw syntaxError(key);
  return { field: table.data.key.length === 1 ? table.data.key[0] : undefined, value };
}

export function findByKey(table: Table, key: RecordKey): Row | undefined {
  if ('rowId' in key) return table.findRow(key.rowId);
  if (key.field === undefined) return undefined;
  const read = table.reader(table.field(key.field));
  return table.data.rows.find((row) => {
    const value = repetitionOf(read(row));
    return typeof value !== 'object' && String(value) === key.value;
  });
}

/** Reads a path's table segment, decoded once already: `Orders`, `Orders(1001)` or `Orders(ROWID=1)`. */
export function resolveTarget(file: HostedFile, once: string): { table: Table; key?: RecordKey } {
  const { doubleDecoding } = file.quirks;
  if (doubleDecoding && once.includes(' ')) throw syntaxError(once.slice(once.indexOf(' ') + 1));
  const segment = doubleDecoding ? decode(once) : once;
  const [, name = segment, key] = file.findTable(segment) ? [] : (/^(.+?)\(('.*'|[^()]*)\)$/.exec(segment) ?? []);
  const unreadable = file.quirks.tildeInTable === 'refused' ? /[?~].*/ : /\?.*/;
  const [refused] = (file.findTable(name) ? unreadable : /[?~"$][^=]*/).exec(name) ?? [];
  if (refused) throw syntaxError(refused);
  const table = file.table(name);
  return { table, key: key === undefined ? undefined : parseKey(table, key) };
}
