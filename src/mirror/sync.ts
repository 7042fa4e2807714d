// One run of a mirror without the relay. The SQL table is its own ledger, so a run that stops loses no work.
import { cellText } from '../filemaker/json.ts';
import { isMassDeletion } from '../webhooks/reading/mass-deletion.ts';
import { inBatches } from '../webhooks/records/row-ids.ts';
import type { Column } from './columns.ts';
import type { MirrorSource } from './source.ts';
import type { StoredRows } from './stored-rows.ts';
import type { MirrorTable } from './table.ts';
import { readBatches, vanished, walk, type Pair } from './walk.ts';

const DELETIONS_PER_COMMIT = 2000;

export interface SyncOptions {
  allowDeletions?: boolean;
  /** Rows to write again, whatever their `_modid` says. */
  suspects?: ReadonlySet<number>;
  /** Told how many records the run has got past. */
  onProgress?: (records: number) => void;
}

export interface SyncResult {
  written: number;
  deleted: number;
  /** By row id, why a record is not in the table as it should be. */
  failed: Map<number, string>;
  /** A mass deletion that was not carried out. */
  held: { count: number; of: number } | null;
}

class Run {
  readonly result: SyncResult = { written: 0, deleted: 0, failed: new Map(), held: null };
  readonly #source: MirrorSource;
  readonly #table: MirrorTable;
  readonly #rows: StoredRows;
  readonly #options: SyncOptions;
  readonly #keyColumns: Column[];
  /** Rows whose records seem to be gone. */
  #absent: number[] = [];
  #rowsBefore = 0;
  #sawRestore = false;

  constructor(source: MirrorSource, table: MirrorTable, rows: StoredRows, options: SyncOptions) {
    this.#source = source;
    this.#table = table;
    this.#rows = rows;
    this.#options = options;
    this.#keyColumns = table.columns.filter(({ field }) => source.reader.spec.keys.includes(field));
  }

  async run(): Promise<void> {
    const wasWhole = this.#table.rewriteAfter === 0;
    await this.#writeChanges();
    const rowsBefore = this.#rowsBefore;
    if (this.#sawRestore && !wasWhole) {
      this.result.failed.clear();
      this.result.written = 0;
      await this.#writeChanges();
    }
    // This commit is durable, and so makes those before it durable too.
    await this.#table.setRewriteAfter(this.result.failed.size === 0 ? null : this.#table.rewriteAfter);
    const count = this.#absent.length;
    if (isMassDeletion(count, rowsBefore) && !this.#options.allowDeletions)
      this.result.held = { count, of: rowsBefore };
    else await this.#deleteAbsent();
  }

  async #writeChanges(): Promise<void> {
    const { result } = this;
    const { rewriteAfter } = this.#table;
    [this.#absent, this.#rowsBefore, this.#sawRestore] = [[], 0, false];
    const progress = { unchanged: 0, read: 0 };
    for await (const batch of readBatches(this.#source, this.#suspects(rewriteAfter, progress))) {
      const { refused } = await this.#table.write(batch.records, { durable: false });
      result.written += batch.records.length - refused.size;
      for (const [rowId, cause] of refused) result.failed.set(rowId, cause);
      for (const rowId of batch.unsettled) result.failed.set(rowId, 'It kept changing while it was read.');
      this.#absent.push(...vanished(batch));
      const last = batch.asked.at(-1) ?? 0;
      if (rewriteAfter !== null && last > rewriteAfter && result.failed.size === 0 && !this.#sawRestore)
        await this.#table.setRewriteAfter(last, { durable: false });
      progress.read += batch.asked.length;
      this.#options.onProgress?.(progress.unchanged + progress.read);
    }
  }

  async *#suspects(rewriteAfter: number | null, progress: { unchanged: number }): AsyncGenerator<number[]> {
    for await (const { pairs, unlisted } of walk(this.#source, this.#rows, this.#keyColumns)) {
      for (const rowId of unlisted) this.#absent.push(rowId);
      this.#rowsBefore += unlisted.length + pairs.filter(({ stored }) => stored).length;
      const isDue = (rowId: number): boolean =>
        rowId > (rewriteAfter ?? Infinity) || this.#options.suspects?.has(rowId) === true;
      // After a restore or a re-import, an equal ROWMODID proves nothing, so every row is written again.
      if (
        !this.#sawRestore &&
        rewriteAfter !== 0 &&
        (await this.#showsRestore(pairs.filter(({ record }) => !isDue(record.rowId))))
      ) {
        this.#sawRestore = true;
        await this.#table.setRewriteAfter(0);
      }
      if (this.#sawRestore) continue;
      const suspects = pairs.filter(({ record, stored }) => record.modId !== stored?.[1] || isDue(record.rowId));
      progress.unchanged += pairs.length - suspects.length;
      yield suspects.map(({ record }) => record.rowId);
    }
  }

  /** No edit lowers ROWMODID, or changes a key without raising it. */
  async #showsRestore(pairs: Pair[]): Promise<boolean> {
    if (pairs.some(({ record, stored }) => stored && record.modId < stored[1])) return true;
    const keys = this.#keyColumns;
    const doubtful = pairs.filter(
      ({ record, stored }) =>
        record.modId === stored?.[1] &&
        keys.some(({ field }, index) => cellText(record.values[field]) !== (stored[index + 2] ?? '')),
    );
    // The engine writes some values in its own way, so it has the last word on whether a key differs.
    return (
      doubtful.length > 0 &&
      (
        await this.#rows.differences(
          keys,
          doubtful.map(({ record }) => record),
        )
      ).size > 0
    );
  }

  /** Deletes nothing unless every read that confirms a deletion has succeeded. */
  async #deleteAbsent(): Promise<void> {
    const gone: number[] = [];
    for (const rowIds of inBatches(this.#absent, DELETIONS_PER_COMMIT))
      gone.push(...(await this.#source.reader.confirmAbsent(rowIds)).keys());
    for (const rowIds of inBatches(gone, DELETIONS_PER_COMMIT)) {
      const { deleted, refused } = await this.#table.write(rowIds.map((rowId) => ({ rowId })));
      this.result.deleted += deleted;
      for (const [rowId, cause] of refused) this.result.failed.set(rowId, cause);
    }
  }
}

export async function syncTable(
  source: MirrorSource,
  table: MirrorTable,
  rows: StoredRows,
  options: SyncOptions = {},
): Promise<SyncResult> {
  const run = new Run(source, table, rows, options);
  await run.run();
  return run.result;
}
