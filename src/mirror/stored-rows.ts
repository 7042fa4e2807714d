import { sql } from 'kysely';
import * as z from 'zod';
import { givenList, rowsAsJson } from '../sql/connection.ts';
import type { Column } from './columns.ts';
import { MirrorError } from './mirror-error.ts';
import { differingColumns } from './statements.ts';
import type { MirrorSession, MirrorTarget } from './target.ts';
import { encodeRecords, type MirrorRecord } from './values.ts';

/** A row's id, its `_modid`, and the text of each column that was asked for. */
export type Version = [rowId: number, modId: number, ...cells: (string | null)[]];

const versionsSchema = z.custom<Version[]>((rows) => Array.isArray(rows) && rows.every(Array.isArray));

const PAGE = 10_000;

/** Reads a mirrored table that exists. */
export class StoredRows {
  readonly #target: MirrorTarget;
  readonly #table: string;

  constructor(target: MirrorTarget, table: string) {
    this.#target = target;
    this.#table = table;
  }

  count(): Promise<number> {
    return this.#read(async ({ db }) => {
      const { rows } = await sql<{ count: number }>`select count(*) as count from ${sql.id(this.#table)}`.execute(db);
      return rows[0]?.count ?? 0;
    });
  }

  /** The rows with an id above `after` and up to `upTo`, lowest first, a page at a time. */
  async *versions(after: number, upTo: number, columns: readonly Column[] = []): AsyncGenerator<Version[]> {
    const asText = columns.map(({ name }, index) => sql`, cast(${sql.id(name)} as text) as ${sql.id(`c${index}`)}`);
    const cells = sql.join(['_rowid', '_modid', ...columns.map((_, index) => `c${index}`)].map((name) => sql.id(name)));
    const list = rowsAsJson(this.#target.engine, cells);
    for (let from = after; ;) {
      const query = sql<{ list: string | null }>`select ${list} as list from (
        select _rowid, _modid ${sql.join(asText, sql``)} from ${sql.id(this.#table)}
        where _rowid > ${from} and _rowid <= ${upTo} order by _rowid limit ${PAGE}) as page`;
      const { rows } = await this.#read(({ db }) => query.execute(db));
      const page = versionsSchema.parse(JSON.parse(rows[0]?.list ?? '[]')).sort((a, b) => a[0] - b[0]);
      yield page;
      from = page.at(-1)?.[0] ?? upTo;
      if (page.length < PAGE || from === upTo) return;
    }
  }

  async rowIds(): Promise<number[]> {
    const rowIds: number[] = [];
    for await (const page of this.versions(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER))
      for (const [rowId] of page) rowIds.push(rowId);
    return rowIds;
  }

  /** Those of the row ids that the table holds. */
  async among(rowIds: readonly number[]): Promise<Set<number>> {
    const { rows } = await this.#read(({ db, engine }) =>
      sql<{
        _rowid: number;
      }>`select _rowid from ${sql.id(this.#table)} where _rowid in ${givenList(engine, rowIds)}`.execute(db),
    );
    return new Set(rows.map((row) => row._rowid));
  }

  /** By row id, the columns in which a stored row or its raw values differ from its record. Skips rows not stored. */
  differences(columns: readonly Column[], records: readonly MirrorRecord[]): Promise<Map<number, string[]>> {
    return this.#read(async (session) => {
      const { rows, raw } = encodeRecords(session.engine, columns, records);
      const found = await differingColumns(session, this.#table, columns, rows);
      const rowIds = givenList(
        session.engine,
        records.map(({ rowId }) => rowId),
      );
      const kept = await sql<{ _rowid: number; column_name: string; value: string }>`
        select _rowid, column_name, value from _fm_mirror_raw
        where table_name = ${this.#table} and _rowid in ${rowIds}`.execute(session.db);
      const names = new Set(columns.map(({ name }) => name));
      const stored = kept.rows.flatMap(({ _rowid, column_name, value }): typeof raw =>
        names.has(column_name) ? [[_rowid, column_name, value]] : [],
      );
      for (const [one, other] of [
        [raw, stored],
        [stored, raw],
      ] as const) {
        const others = new Set(other.map((each) => each.join()));
        for (const [rowId, column] of one.filter((each) => !others.has(each.join())))
          found.set(rowId, [...new Set([...(found.get(rowId) ?? []), column])]);
      }
      return found;
    });
  }

  async #read<T>(work: (session: MirrorSession) => Promise<T>): Promise<T> {
    const result = await this.#target.read(work);
    if (result === undefined) throw new MirrorError('The SQLite file no longer exists.');
    return result;
  }
}
