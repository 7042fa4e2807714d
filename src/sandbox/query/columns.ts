import type { Field, Row, Value } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { repetitionOf } from '../data/values.ts';
import { noSuchField, parseFailure, syntaxError, unquotedName } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';

export interface Column {
  name: string;
  entityId: string;
  type: Field['type'];
  /** Absent for ROWID and ROWMODID. */
  field?: Field;
  read: (row: Row) => Value;
}

interface Reference {
  name: string;
  quoted: boolean;
  table?: string;
  repetition?: number;
}

export function columnOf(table: Table, field: Field, repetition?: number): Column {
  const read = table.reader(field);
  const column = { name: field.name, entityId: table.entityIdOf(field), type: field.type, field, read };
  if (repetition === undefined) return column;
  const name = `${field.name}[${repetition}]`;
  if (repetition < 1 || repetition > (field.repetitions ?? 1)) throw noSuchField(name);
  return { ...column, name, read: (row) => repetitionOf(read(row), repetition) };
}

function checkBareName(name: string, quirks: Quirks): void {
  if (name === 'id' || (name === 'ID' && !quirks.bareUppercaseId)) throw syntaxError(name);
  if (/\P{ASCII}/u.test(name)) throw unquotedName();
  if (quirks.bareUnderscoreNames && /^_\w*(\.\w+)*$/.test(name)) return;
  if (!/^([A-Za-z]\w*|FMFID:\d+)$/.test(name)) throw syntaxError(name.replace(/^[A-Za-z]\w*\s*/, ''));
}

export function resolveColumn(table: Table, reference: Reference, quirks: Quirks): Column {
  const { name, quoted, repetition } = reference;
  if (!quoted) checkBareName(name, quirks);
  if (reference.table !== undefined && reference.table !== table.name && reference.table !== table.entityId)
    throw noSuchField(`${reference.table}/${name}`);
  if (!quoted) {
    if (name === 'ROWID') return { name, entityId: name, type: 'number', read: (row) => row.id };
    if (name === 'ROWMODID') return { name, entityId: name, type: 'number', read: (row) => row.modId };
    return columnOf(table, table.field(name), repetition);
  }
  const field = table.findField(name);
  if (field) return columnOf(table, field, repetition);
  const [, stem = '', inner] = /^(.+)\[(\d+)\]$/.exec(name) ?? [];
  const repeating = table.findField(stem);
  if (!repeating) throw noSuchField(name);
  return columnOf(table, repeating, Number(inner));
}

/** The items of a comma-separated list, where a comma between double quotes belongs to the name. */
export function splitList(text: string): string[] {
  const items: string[] = [];
  let [start, quoted] = [0, false];
  for (const { 0: mark, index } of text.matchAll(/[",]/g)) {
    if (mark === '"') quoted = !quoted;
    else if (!quoted) {
      items.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...items, text.slice(start)].map((item) => item.trim());
}

const ITEM = /^(?:"?([^"/]+)"?\/)?(?:"((?:[^"]|"")+)"|([^"]+?))(?:\[(\d+)\])?$/;

export function parseColumn(table: Table, item: string, quirks: Quirks): Column {
  const [matched, tableName, quoted, bare = '', repetition] = ITEM.exec(item) ?? [];
  if (!matched) throw parseFailure(item);
  const reference = {
    name: quoted?.replaceAll('""', '"') ?? bare,
    quoted: quoted !== undefined,
    table: tableName,
    repetition: repetition === undefined ? undefined : Number(repetition),
  };
  return resolveColumn(table, reference, quirks);
}
