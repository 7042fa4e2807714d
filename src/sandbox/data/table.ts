import { randomUUID } from 'node:crypto';
import { noSuchField, noSuchRecord } from '../behaviour/fault.ts';
import type { Field, FieldSeed, Row, TableData, TableSeed, Value, Values } from './model.ts';
import { fitValue, repetitionOf, timestampOf } from './values.ts';

/** Serial numbers start well above row ids, so that a client that confuses the two is caught. */
const SERIAL_OFFSET = 1000;

function autoEntered(field: Field, row: Row): Value {
  if (field.autoEnter === 'serial') return fitValue(field, row.id + SERIAL_OFFSET);
  if (field.autoEnter === 'uuid') return randomUUID().toUpperCase();
  if (field.autoEnter === 'modification-count') return row.modId;
  if (field.autoEnter) return timestampOf(new Date());
  return fitValue(field, field.initial ?? null);
}

/** A table's fields and rows. Rows stay in row id order, and a row id is never used twice. */
export class Table {
  readonly data: TableData;
  readonly name: string;
  readonly entityId: string;
  readonly #byName = new Map<string, Field>();

  constructor(data: TableData) {
    this.data = data;
    this.name = data.name;
    this.entityId = `FMTID:${data.id}`;
    for (const field of data.fields) this.#byName.set(field.name.toLowerCase(), field);
  }

  static fromSeed({ name, comment, key = [], relations = [], fields, records = [] }: TableSeed, id: number): Table {
    const empty = { fields: [], rows: [], lastFieldId: 0, lastRowId: 0, modCount: 0 };
    const table = new Table({ id, name, comment, key, relations, ...empty });
    for (const field of fields) table.addField(field);
    for (const values of records) table.insert(values);
    return table;
  }

  /** As in the recorded metadata: the field's number in the high 32 bits, the table's id in the low. */
  entityIdOf(field: Field): string {
    return `FMFID:${field.id * 2 ** 32 + this.data.id}`;
  }

  findField(name: string): Field | undefined {
    return this.#byName.get(name.toLowerCase());
  }

  field(nameOrId: string): Field {
    const field = this.findField(nameOrId) ?? this.data.fields.find((each) => this.entityIdOf(each) === nameOrId);
    if (!field) throw noSuchField(nameOrId);
    return field;
  }

  /** Reads the field from any row. A summary is added up once, not once a row. */
  reader(field: Field): (row: Row) => Value {
    if (!field.summaryOf) return (row) => row.values[field.id - 1] ?? fitValue(field, null);
    const source = this.findField(field.summaryOf);
    const amount = (row: Row): number => Number(source && repetitionOf(row.values[source.id - 1] ?? null)) || 0;
    const total = Number(this.data.rows.reduce((sum, row) => sum + amount(row), 0).toPrecision(15));
    return () => total;
  }

  addField(seed: FieldSeed): void {
    const given = typeof seed === 'string' ? { name: seed } : seed;
    this.#requireFree(given.name);
    const field: Field = { ...given, type: given.type ?? 'text', id: ++this.data.lastFieldId };
    this.data.fields.push(field);
    this.#byName.set(field.name.toLowerCase(), field);
    for (const row of this.data.rows) row.values = this.#padded(row.values);
  }

  removeField(name: string): void {
    const field = this.field(name);
    this.data.fields = this.data.fields.filter((each) => each !== field);
    this.data.key = this.data.key.filter((each) => each !== field.name);
    this.#byName.delete(field.name.toLowerCase());
  }

  renameField(from: string, to: string): void {
    const field = this.field(from);
    if (this.findField(to) !== field) this.#requireFree(to);
    this.data.key = this.data.key.map((each) => (each === field.name ? to : each));
    for (const other of this.data.fields) if (other.summaryOf === field.name) other.summaryOf = to;
    this.#byName.delete(field.name.toLowerCase());
    this.#byName.set(to.toLowerCase(), field);
    field.name = to;
  }

  findRow(id: number): Row | undefined {
    const row = this.data.rows[this.indexFrom(id)];
    return row?.id === id ? row : undefined;
  }

  /** The position of the first row whose id is at least this. */
  indexFrom(id: number): number {
    const { rows } = this.data;
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((rows[middle]?.id ?? id) < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  row(id: number): Row {
    const row = this.findRow(id);
    if (!row) throw noSuchRecord();
    return row;
  }

  insert(values: Values): Row {
    const row: Row = { id: this.data.lastRowId + 1, modId: 0, values: this.#padded([]) };
    for (const field of this.data.fields) {
      if (field.autoEnter || field.initial !== undefined) row.values[field.id - 1] = autoEntered(field, row);
    }
    this.#assign(row.values, values);
    this.data.lastRowId = row.id;
    this.data.rows.push(row);
    return row;
  }

  update(id: number, values: Values): void {
    const row = this.row(id);
    // On a copy, so that a value that is refused leaves the record as it was.
    row.values = this.#assign([...row.values], values);
    row.modId += 1;
    for (const field of this.data.fields) {
      if (field.autoEnter === 'modified' || field.autoEnter === 'modification-count')
        row.values[field.id - 1] = autoEntered(field, row);
    }
  }

  remove(id: number): Row {
    const row = this.row(id);
    this.data.rows.splice(this.data.rows.indexOf(row), 1);
    return row;
  }

  #assign(target: Value[], values: Values): Value[] {
    for (const [name, value] of Object.entries(values)) {
      const field = this.field(name);
      target[field.id - 1] = fitValue(field, value);
    }
    return target;
  }

  #padded(values: Value[]): Value[] {
    while (values.length < this.data.lastFieldId) values.push(null);
    return values;
  }

  #requireFree(name: string): void {
    if (this.findField(name)) throw new Error(`The table "${this.name}" already has a field named "${name}".`);
  }
}
