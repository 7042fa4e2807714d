import { sql } from 'kysely';
import { givenList, givenRows } from '../sql/connection.ts';
import { requireClaim, writeEntry, type CatalogEntry } from './catalog.ts';
import type { Column } from './columns.ts';
import { MirrorError } from './mirror-error.ts';
import { upsertRows } from './statements.ts';
import type { MirrorSession, MirrorTarget } from './target.ts';
import { encodeRecords, type MirrorRecord } from './values.ts';

export type Change = MirrorRecord | { rowId: number; values?: undefined };

export interface WriteResult {
  /** By row id, why the engine refused a row. */
  refused: Map<number, string>;
  /** By row id, the columns whose values were kept raw. */
  raw: Map<number, string[]>;
  deleted: number;
}

/** A SQL table in the hands of its one writer. */
export class MirrorTable {
  readonly name: string;
  readonly #target: MirrorTarget;
  #claim: CatalogEntry;

  constructor(target: MirrorTarget, name: string, claim: CatalogEntry) {
    this.name = name;
    this.#target = target;
    this.#claim = claim;
  }

  get columns(): Column[] {
    return this.#claim.state.columns;
  }

  get rewriteAfter(): number | null {
    return this.#claim.state.rewriteAfter;
  }

  async setRewriteAfter(rewriteAfter: number | null, options = { durable: true }): Promise<void> {
    const claim = { ...this.#claim, state: { ...this.#claim.state, rewriteAfter } };
    await this.#transaction((session) => writeEntry(session, this.name, claim), options);
    this.#claim = claim;
  }

  /**
   * Writes records and deletes rows (a change without values) in one transaction. If the engine refuses a row, the
   * changes are halved until that row fails alone. Any other failure is thrown.
   */
  async write(changes: readonly Change[], { durable = true, columns = this.columns } = {}): Promise<WriteResult> {
    const result: WriteResult = { refused: new Map(), raw: new Map(), deleted: 0 };
    const attempt = async (some: readonly Change[]): Promise<void> => {
      const records = some.filter((change) => change.values !== undefined);
      const { rows, raw } = encodeRecords(this.#target.engine, columns, records);
      try {
        result.deleted += await this.#transaction(
          async (session) => {
            const deleted = await this.#delete(session, some);
            if (rows.length > 0) await upsertRows(session, this.name, columns, rows);
            await this.#replaceRaw(session, records, columns, raw);
            return deleted;
          },
          { durable },
        );
        for (const [rowId, column] of raw) result.raw.set(rowId, [...(result.raw.get(rowId) ?? []), column]);
      } catch (error) {
        if (!(error instanceof MirrorError) || error.kind !== 'row') throw error;
        if (some.length <= 1) return void result.refused.set(some[0]?.rowId ?? 0, error.message);
        const half = Math.ceil(some.length / 2);
        await attempt(some.slice(0, half));
        await attempt(some.slice(half));
      }
    };
    await attempt(changes);
    return result;
  }

  #transaction<T>(work: (session: MirrorSession) => Promise<T>, options: { durable: boolean }): Promise<T> {
    return this.#target.write(async (session) => {
      await requireClaim(session, this.name, this.#claim);
      return work(session);
    }, options);
  }

  async #delete({ db, engine }: MirrorSession, changes: readonly Change[]): Promise<number> {
    const rowIds = changes.flatMap(({ rowId, values }) => (values ? [] : rowId));
    if (rowIds.length === 0) return 0;
    const list = givenList(engine, rowIds);
    await sql`delete from _fm_mirror_raw where table_name = ${this.name} and _rowid in ${list}`.execute(db);
    const { numAffectedRows = 0n } = await sql`delete from ${sql.id(this.name)} where _rowid in ${list}`.execute(db);
    return Number(numAffectedRows);
  }

  async #replaceRaw(
    { db, engine }: MirrorSession,
    records: readonly MirrorRecord[],
    columns: readonly Column[],
    raw: ReturnType<typeof encodeRecords>['raw'],
  ): Promise<void> {
    if (records.length === 0 || columns.length === 0) return;
    const rowIds = givenList(
      engine,
      records.map(({ rowId }) => rowId),
    );
    const names = givenList(
      engine,
      columns.map(({ name }) => name),
    );
    // Joining the name keeps the engine from looking up every pair of a row and a column.
    await sql`delete from _fm_mirror_raw
      where table_name = ${this.name} and _rowid in ${rowIds} and column_name || '' in ${names}`.execute(db);
    if (raw.length === 0) return;
    await sql`insert into _fm_mirror_raw (table_name, _rowid, column_name, value)
      select ${this.name}, row_id, column_name, kept
      from ${givenRows(engine, { row_id: 'bigint', column_name: 'text', kept: 'text' }, raw)}`.execute(db);
  }
}
