// Which field goes to which column.
import * as z from 'zod';
import { parseName } from '../filemaker/names.ts';
import { findField, type Table } from '../filemaker/schema.ts';
import type { Engine } from '../sql/connection.ts';
import { columnNames } from './names.ts';

export const columnSchema = z.object({
  name: z.string(),
  /** The value's name in a record: the field's, followed by `[2]` for a single repetition. */
  field: z.string(),
  /** Recognises a renamed field, on a server that gives ids. */
  fieldId: z.string().optional(),
  kind: z.enum(['text', 'number', 'date', 'time', 'timestamp', 'container', 'repeating']),
});
export type Column = z.infer<typeof columnSchema>;
export type ColumnKind = Column['kind'];
export type WantedColumn = Omit<Column, 'name'>;

export const OWN_COLUMNS = ['_rowid', '_modid', '_synced_at'];

export const SQL_TYPES: Record<Engine, Record<ColumnKind, string>> = {
  postgres: {
    text: 'text',
    number: 'numeric',
    date: 'date',
    time: 'time',
    timestamp: 'timestamptz',
    container: 'bytea',
    repeating: 'jsonb',
  },
  sqlite: {
    text: 'text',
    // With any numeric type, SQLite would round a long number to 15 digits. With none, each value keeps its own.
    number: '',
    date: 'text',
    time: 'text',
    timestamp: 'text',
    container: 'blob',
    repeating: 'text',
  },
};

function kindOfCast(cast: string): ColumnKind {
  if (/Int|Decimal|Double|Single/.test(cast)) return 'number';
  const temporal: Record<string, ColumnKind> = {
    'Edm.Date': 'date',
    'Edm.TimeOfDay': 'time',
    'Edm.DateTimeOffset': 'timestamp',
  };
  return temporal[cast] ?? 'text';
}

/** One for each item of a `select`. ROWID and ROWMODID have their own columns already. */
export function wantedColumns(table: Table, items: readonly string[]): WantedColumn[] {
  const wanted = new Map<string, WantedColumn>();
  for (const { name, repetition, cast } of items.map(parseName)) {
    const found = findField(table, name);
    if (!found || /^ROW(?:MOD)?ID$/.test(found.name)) continue;
    const suffix = repetition === undefined ? '' : `[${repetition}]`;
    const isList = suffix === '' && (found.repetitions ?? 1) > 1;
    const kind = cast ? kindOfCast(cast) : isList ? 'repeating' : found.type === 'unknown' ? 'text' : found.type;
    const field = found.name + suffix;
    wanted.set(field, { field, kind, ...(found.id && { fieldId: found.id + suffix }) });
  }
  return [...wanted.values()];
}

/**
 * Gives each field the column that it had, or a new one whose name is not `taken`. A field is recognised by its name,
 * and failing that by its id. One whose type has changed needs a new column.
 */
export function matchColumns(wanted: readonly WantedColumn[], known: readonly Column[], taken: string[]): Column[] {
  const names = new Map<string, string>();
  const free = new Set(known);
  for (const identify of [({ field }: WantedColumn) => field.toLowerCase(), ({ fieldId }: WantedColumn) => fieldId]) {
    const candidates = new Map([...free].map((column) => [`${column.kind} ${identify(column)}`, column]));
    for (const each of wanted) {
      const column = identify(each) !== undefined && candidates.get(`${each.kind} ${identify(each)}`);
      if (column && !names.has(each.field) && free.delete(column)) names.set(each.field, column.name);
    }
  }
  const added = columnNames(
    wanted.map(({ field }) => field).filter((field) => !names.has(field)),
    [...taken, ...known.map(({ name }) => name)],
  );
  return wanted.map((each) => ({ name: names.get(each.field) ?? added.get(each.field) ?? '', ...each }));
}
