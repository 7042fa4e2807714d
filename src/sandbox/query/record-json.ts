import type { Row, Value } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { FAILED_CALCULATION, isDigits, repetitionOf } from '../data/values.ts';
import { columnOf, type Column } from './columns.ts';

// Records are written as text, since JSON.stringify can give neither a 50-digit number nor version 22's invalid JSON.

export interface Style {
  /** The file's URL, which links start with. */
  base: string;
  prefix: '@' | '@odata.';
  entityIds: boolean;
  numbersAsText: boolean;
  invalidJson: boolean;
}

/** What the `Prefer` and `Accept` headers of a request, or a webhook's `queryHeaders`, ask for. */
export function preferences(headers: Record<string, unknown>): Pick<Style, 'entityIds' | 'numbersAsText'> {
  const asks = (header: string, pattern: RegExp): boolean =>
    Object.entries(headers).some(([name, value]) => name.toLowerCase() === header && pattern.test(String(value)));
  return { entityIds: asks('prefer', /fmodata\.entity-ids/), numbersAsText: asks('accept', /IEEE754Compatible=true/i) };
}

export function valueJson(column: Column, value: Value, style: Style): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return `[${value.map((each) => valueJson(column, each, style)).join(',')}]`;
  if (typeof value === 'object') return JSON.stringify(value.base64);
  const text = String(value);
  if (column.type === 'number' && text === FAILED_CALCULATION) return style.invalidJson ? text : 'null';
  if (column.type !== 'number' || (typeof value === 'string' && !isDigits(value)))
    return style.invalidJson ? `"${text.replaceAll(/["\\]/g, '\\$&')}"` : JSON.stringify(text);
  if (style.numbersAsText) return `"${text}"`;
  return style.invalidJson ? text.replace(/^(-?)0\./, '$1.') : text;
}

/** A JSON object from keys and values that are JSON already. An undefined value is left out. */
export function objectJson(members: [string, string | undefined][]): string {
  const present = members.filter(([, json]) => json !== undefined);
  return `{${present.map(([key, json]) => `${JSON.stringify(key)}:${json}`).join(',')}}`;
}

const tableLabel = (table: Table, style: Style): string => (style.entityIds ? table.entityId : table.name);

/** `Orders(1001)`: by the primary key where there is a single one, which is not the row id. */
export function entityPath(table: Table, row: Row, style: Style): string {
  const [name, second] = table.data.key;
  const column = name !== undefined && second === undefined ? columnOf(table, table.field(name)) : undefined;
  const value = column ? repetitionOf(column.read(row)) : null;
  const label = encodeURIComponent(tableLabel(table, style)).replace('%3A', ':');
  if (typeof value === 'object') return `${label}(ROWID=${row.id})`;
  if (column?.type !== 'text') return `${label}(${value})`;
  return `${label}('${encodeURIComponent(String(value).replaceAll("'", "''"))}')`;
}

export function contextUrl(table: Table, selected: Column[], style: Style): string {
  const names = selected.map((column) => (style.entityIds ? column.entityId : `"${column.name}"`));
  return `${style.base}/$metadata#${tableLabel(table, style)}${names.length > 0 ? `(${names.join(',')})` : ''}`;
}

export function recordMembers(table: Table, columns: Column[], row: Row, style: Style): [string, string][] {
  const link = JSON.stringify(`${style.base}/${entityPath(table, row, style)}`);
  return [
    [`${style.prefix}id`, link],
    [`${style.prefix}editLink`, link],
    ...columns.map((column): [string, string] => [
      style.entityIds ? column.entityId : column.name,
      valueJson(column, column.read(row), style),
    ]),
  ];
}

export const recordsJson = (table: Table, columns: Column[], rows: Row[], style: Style): string =>
  `[${rows.map((row) => objectJson(recordMembers(table, columns, row, style))).join(',')}]`;
