// What a FileMaker value becomes in SQL.
import { cellText, type Cell } from '../filemaker/json.ts';
import type { Engine } from '../sql/connection.ts';
import { storable, UNSTORABLE } from '../sql/text.ts';
import { cellListJson } from '../webhooks/reading/cells-json.ts';
import type { Column, ColumnKind } from './columns.ts';

/** For Postgres only text, numbers and null, since its values travel as text and are cast on arrival. */
export type SqlValue = string | number | bigint | Buffer | null;

export interface MirrorRecord {
  rowId: number;
  modId: number;
  values: Record<string, Cell>;
}

/** A value that its column cannot hold, as FileMaker gave it. */
export type RawValue = [rowId: number, column: string, value: string];

const DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const DAY = String.raw`(?!0000)\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
/** Postgres would round a seventh decimal. */
const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,6}0*)?)?`;
const DATE = new RegExp(`^${DAY}$`);
const TIME = new RegExp(`^${CLOCK}$`);
const TIMESTAMP = new RegExp(String.raw`^${DAY}T${CLOCK}(?:Z|[+-](?:0\d|1[0-5]):[0-5]\d)?$`);
const DIGITS_OF_A_DOUBLE = 15;

function isRealDay(text: string): boolean {
  const day = Number(text.slice(8, 10));
  return day <= 28 || new Date(text.slice(0, 10)).getUTCDate() === day;
}

/** An integer or a real where one holds every digit, and otherwise the digits as text. */
function sqliteNumber(digits: string): SqlValue {
  const whole = /^(-?\d+)(?:\.0*)?$/.exec(digits)?.[1];
  if (whole !== undefined) return BigInt.asIntN(64, BigInt(whole)) === BigInt(whole) ? BigInt(whole) : digits;
  const number = Number(digits);
  const significant = digits.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  const isInRange = Math.abs(number) > 1e-300 && Math.abs(number) < 1e300;
  return isInRange && (significant.length <= DIGITS_OF_A_DOUBLE || String(number) === digits) ? number : digits;
}

function numberValue(engine: Engine, cell: Cell): SqlValue | undefined {
  if (typeof cell === 'number') {
    if (engine === 'postgres' || !Number.isInteger(cell)) return cell;
    // The library would store any JavaScript number as a real.
    if (Number.isSafeInteger(cell)) return BigInt(cell);
  }
  const digits = cellText(cell);
  const isNumber = typeof cell === 'number' || (typeof cell === 'object' && !Array.isArray(cell));
  if (!isNumber && !DECIMAL.test(digits)) return undefined;
  return engine === 'postgres' ? digits : sqliteNumber(digits);
}

/** Gives `undefined` for a value that the column cannot hold as it is. */
function sqlValue(engine: Engine, kind: ColumnKind, cell: Cell): SqlValue | undefined {
  if (cell === null || (typeof cell === 'object' && '@failed' in cell)) return null;
  if (cell === '' && kind !== 'text') return null;
  if (kind === 'number') return numberValue(engine, cell);
  const text = cellText(cell);
  switch (kind) {
    case 'text':
      return UNSTORABLE.test(text) ? undefined : text;
    case 'repeating':
      return UNSTORABLE.test(text) ? undefined : listJson(cell);
    case 'date':
      return DATE.test(text) && isRealDay(text) ? text : undefined;
    case 'time':
      return TIME.test(text) ? text : undefined;
    case 'timestamp':
      if (!TIMESTAMP.test(text) || !isRealDay(text)) return undefined;
      // Without a zone, Postgres would apply that of the session.
      return /(?:Z|[+-]\d\d:\d\d)$/.test(text) ? text : `${text}Z`;
    case 'container': {
      const bytes = Buffer.from(text, 'base64');
      const base64 = bytes.toString('base64');
      const bare = (each: string): string => each.replace(/[\s=]/g, '').replaceAll('-', '+').replaceAll('_', '/');
      // Node skips whatever is not base64, such as the path of a file that is stored by reference.
      if (base64 !== text && bare(base64) !== bare(text)) return undefined;
      return engine === 'postgres' ? `\\x${bytes.toString('hex')}` : bytes;
    }
  }
}

function listJson(cell: Cell): string {
  return cellListJson({ list: Array.isArray(cell) ? cell : [cell] }, ['list']).slice(1, -1);
}

/** For a value that does not fit: what the column holds in its place, and the text that is kept beside the row. */
function standIn(kind: ColumnKind, cell: Cell): [inColumn: string | null, raw: string] {
  const text = cellText(cell);
  if (kind === 'repeating') {
    const list = Array.isArray(cell) ? cell : [cell];
    return [listJson(list.map((each) => (typeof each === 'string' ? storable(each) : each))), listJson(cell)];
  }
  return [kind === 'text' ? storable(text) : null, UNSTORABLE.test(text) ? JSON.stringify(text) : text];
}

/** Each row is the row id, the modification count, and one value for each column. */
export function encodeRecords(
  engine: Engine,
  columns: readonly Column[],
  records: readonly MirrorRecord[],
): { rows: SqlValue[][]; raw: RawValue[] } {
  const raw: RawValue[] = [];
  const rows = records.map(({ rowId, modId, values }) => {
    const row: SqlValue[] = [rowId, modId];
    for (const { name, field, kind } of columns) {
      const cell = values[field] ?? null;
      const value = sqlValue(engine, kind, cell);
      if (value === undefined) {
        const [inColumn, kept] = standIn(kind, cell);
        row.push(inColumn);
        raw.push([rowId, name, kept]);
      } else row.push(value);
    }
    return row;
  });
  return { rows, raw };
}
