import type { Cell } from '../../../filemaker/json.ts';
import { formatSelect, parseName } from '../../../filemaker/names.ts';
import type { Field, Table } from '../../../filemaker/schema.ts';
import { readChosen } from '../field-picker/selection.ts';

export interface RecordColumn {
  label: string;
  field: Field;
  /** Shows this repetition alone. */
  repetition?: number;
}

const DEFAULT_FIELDS = 12;

/** An unstored calculation or a summary can make one page take a minute. */
export function isSlowToRead(field: Field): boolean {
  return Boolean(field.calculation || field.summary);
}

export function isPlain(field: Field): boolean {
  return !isSlowToRead(field) && field.type !== 'container';
}

/** ROWID, the key, and the first stored fields. A global is the same in every record. */
export function defaultSelect({ fields }: Table): string {
  const stored = fields.filter((field) => isPlain(field) && !field.global);
  const shown = [...stored.filter(({ key }) => key), ...stored.filter(({ key }) => !key)].slice(0, DEFAULT_FIELDS);
  return formatSelect(['ROWID', ...shown.map(({ name }) => name)]);
}

/** The columns that a select names, apart from ROWID, and the names in it that are not fields of this table. */
export function readColumns(select: string, table: Table): { columns: RecordColumn[]; unknown: string[] } {
  const columns = new Map<string, RecordColumn>();
  const unknown: string[] = [];
  for (const { text, label, field } of readChosen(select, table)) {
    if (text === '*') {
      for (const each of table.fields.filter(isPlain)) columns.set(each.name, { label: each.name, field: each });
    } else if (!field) unknown.push(label);
    else if (field.name !== 'ROWID') {
      columns.set(label, { label, field, repetition: label === field.name ? undefined : parseName(text).repetition });
    }
  }
  return { columns: [...columns.values()], unknown };
}

/** The names to ask for. Never a container, which would come as base64 in every row. */
export function namesToRead(columns: readonly RecordColumn[]): string[] {
  return [...new Set(columns.filter(({ field }) => field.type !== 'container').map(({ field }) => field.name))];
}

export function cellOf(values: Record<string, Cell>, { field, repetition }: RecordColumn): Cell {
  const cell = Object.hasOwn(values, field.name) ? values[field.name] : null;
  if (repetition === undefined) return cell ?? null;
  return (Array.isArray(cell) ? cell : [cell])[repetition - 1] ?? null;
}
