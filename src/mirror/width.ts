// Whether a table fits its engine.
import type { Engine } from '../sql/connection.ts';
import { formatCount } from '../webhooks/text/format.ts';
import { OWN_COLUMNS, type Column } from './columns.ts';
import { encodeRecords, type MirrorRecord, type SqlValue } from './values.ts';

const MOST_COLUMNS: Record<Engine, number> = { sqlite: 2000, postgres: 1600 };
/** A row must fit one page of Postgres. */
const ROW_BYTES = 8160;
/** The row's header, and the mirror's own three columns. */
const FIXED_BYTES = 48;
/** What a short value takes. A table must have room for one in every column. */
const SHORT_BYTES = 8;
/** Postgres moves a value that is longer than this out of the row, and leaves a pointer. */
const LONGEST_INLINE = 24;
const POINTER_BYTES = 18;

const ADVICE = 'Choose fewer fields, or spread them over several tables.';

function bytesInRow({ kind }: Column, value: SqlValue | undefined): number {
  if (value === null || value === undefined) return 0;
  if (kind === 'date') return 4;
  if (kind === 'time' || kind === 'timestamp') return 8;
  const length = Buffer.byteLength(String(value));
  const bytes = kind === 'number' ? 3 + 2 * Math.ceil(length / 4) : 1 + length;
  return bytes > LONGEST_INLINE ? POINTER_BYTES : bytes;
}

/** Whether it depends on the records if a table with so many columns fits. */
export function needsSample(engine: Engine, columns: number): boolean {
  return engine === 'postgres' && FIXED_BYTES + columns * (LONGEST_INLINE + 1) > ROW_BYTES;
}

/** `others` counts the table's columns that are no longer filled. */
export function widthProblem(
  engine: Engine,
  columns: readonly Column[],
  others: number,
  sample: readonly MirrorRecord[],
): string | undefined {
  const count = OWN_COLUMNS.length + columns.length + others;
  const engineName = engine === 'sqlite' ? 'SQLite' : 'Postgres';
  const start = `The table is too wide for ${engineName}:`;
  if (count > MOST_COLUMNS[engine])
    return `${start} it needs ${formatCount(count)} columns, and the limit is ${formatCount(MOST_COLUMNS[engine])}. ${ADVICE}`;
  if (engine === 'sqlite') return undefined;
  const room = ROW_BYTES - FIXED_BYTES - Math.ceil(count / 8);
  const limit = `a row holds ${formatCount(ROW_BYTES)} bytes`;
  if (columns.length * SHORT_BYTES > room)
    return `${start} ${limit}, which is too little for ${formatCount(columns.length)} fields. ${ADVICE}`;
  const tooBig = encodeRecords(engine, columns, sample).rows.find(
    (row) => columns.reduce((sum, column, index) => sum + bytesInRow(column, row[index + 2]), 0) > room,
  );
  return tooBig && `${start} ${limit}, and the record with ROWID ${String(tooBig[0])} needs more. ${ADVICE}`;
}
