import type { HostedFile } from '../data/hosted-file.ts';
import type { Row } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { repetitionOf } from '../data/values.ts';
import { noSuchRecord, syntaxError } from '../behaviour/fault.ts';
import { decode } from './url.ts';

function rowByKey(table: Table, key: string): Row {
  const [, rowId] = /^ROWID=(-?\d+)$/.exec(key) ?? [];
  if (rowId) return table.row(Number(rowId));
  const [, text, number] = /^(?:'(.*)'|(-?[\d.]+))$/.exec(key) ?? [];
  const wanted = text?.replaceAll("''", "'") ?? number;
  if (wanted === undefined) throw syntaxError(key);
  const [name, second] = table.data.key;
  if (name === undefined || second !== undefined) throw noSuchRecord();
  const read = table.reader(table.field(name));
  const row = table.data.rows.find((each) => {
    const value = repetitionOf(read(each));
    return typeof value !== 'object' && String(value) === wanted;
  });
  if (!row) throw noSuchRecord();
  return row;
}

/** Reads a path's table segment, decoded once already: `Orders`, `Orders(1001)` or `Orders(ROWID=1)`. */
export function resolveTarget(file: HostedFile, once: string): { table: Table; row?: Row } {
  const { doubleDecoding } = file.quirks;
  if (doubleDecoding && once.includes(' ')) throw syntaxError(once.slice(once.indexOf(' ') + 1));
  const segment = doubleDecoding ? decode(once) : once;
  const [, name = segment, key] = file.findTable(segment) ? [] : (/^(.+?)\(('.*'|[^()]*)\)$/.exec(segment) ?? []);
  const [refused] = (file.findTable(name) ? /[?~].*/ : /[?~"$][^=]*/).exec(name) ?? [];
  if (refused) throw syntaxError(refused);
  const table = file.table(name);
  return { table, row: key === undefined ? undefined : rowByKey(table, key) };
}
