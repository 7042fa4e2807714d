import { cellsJson } from '../../webhooks/reading/cells-json.ts';
import { readAhead, type NumberedRow } from '../../webhooks/reading/scan.ts';
import { modIdOf } from '../../webhooks/reading/table-reader.ts';
import { ledgerVersions } from '../store/ledger.ts';
import type { Session } from '../store/store.ts';
import type { Source } from './source.ts';

const LEDGER_PAGE = 10_000;

/** One pass over a table. It remembers how far it got, so a failed read does not send it back to the start. */
export class Sweep {
  /** Reads every record, whatever its ROWMODID says. */
  readonly deep: boolean;
  readonly startedAt = Date.now();
  rows = 0;
  /** The time that finding the differences took, without that for reading them. */
  scanMs = 0;
  /**
   * Whether a record that was never edited has turned up below one that is gone, as after an import into a clone.
   * Without a key, the records between them look unchanged.
   */
  looksRenumbered = false;
  /** The records up to this row id are dealt with. */
  position = 0;
  /** Where the page in hand begins, and its rows. */
  #after = 0;
  #page: NumberedRow[] = [];
  #sawUneditedRow = false;

  constructor(deep: boolean) {
    this.deep = deep;
  }

  noteRead(rowIds: readonly number[]): void {
    this.position = rowIds.at(-1) ?? this.position;
  }

  /** Yields the row ids that may differ from the ledger, in rising order, at least once for each page. */
  async *suspects(store: Session, webhookId: number, source: Source): AsyncGenerator<number[]> {
    let resumedAt = performance.now();
    for await (const suspects of this.#scan(store, webhookId, source)) {
      this.scanMs += performance.now() - resumedAt;
      yield suspects;
      resumedAt = performance.now();
    }
  }

  async *#scan(store: Session, webhookId: number, source: Source): AsyncGenerator<number[]> {
    this.#leavePageAt(this.position);
    for await (const page of readAhead(source.reader.scan(this.#after))) {
      this.#page = page;
      const upTo = page.at(-1)?.rowId ?? this.#after;
      yield* this.#compare(store, webhookId, source, page, upTo);
      this.#leavePageAt(upTo);
    }
    yield* this.#compare(store, webhookId, source, [], Number.MAX_SAFE_INTEGER);
  }

  #leavePageAt(position: number): void {
    this.rows += this.#page.findLastIndex(({ rowId }) => rowId <= position) + 1;
    [this.position, this.#after, this.#page] = [position, position, []];
  }

  /** Walks the page and the same stretch of the ledger side by side. That stretch can be far longer than the page. */
  async *#compare(
    store: Session,
    webhookId: number,
    { fields }: Source,
    page: NumberedRow[],
    upTo: number,
  ): AsyncGenerator<number[]> {
    let index = 0;
    for (let after = this.#after; ;) {
      const versions = await ledgerVersions(store, webhookId, { after, upTo }, LEDGER_PAGE);
      const suspects: number[] = [];
      const takeNewRowsBelow = (limit: number): void => {
        for (let row = page[index]; row && row.rowId < limit; row = page[++index]) {
          suspects.push(row.rowId);
          this.#sawUneditedRow ||= fields.keys.length === 0 && modIdOf(row) === 0;
        }
      };
      for (const [rowId, modId, key, isGone] of versions) {
        takeNewRowsBelow(rowId);
        const row = page[index];
        if (row?.rowId !== rowId) {
          if (!isGone) suspects.push(rowId);
          this.looksRenumbered ||= !isGone && this.#sawUneditedRow;
          continue;
        }
        index += 1;
        if (this.deep || isGone || modIdOf(row) !== modId || cellsJson(row.values, fields.keys) !== key)
          suspects.push(rowId);
      }
      after = versions.at(-1)?.[0] ?? upTo;
      const isLast = versions.length < LEDGER_PAGE || after === upTo;
      if (isLast) takeNewRowsBelow(Infinity);
      yield suspects;
      if (isLast) return;
    }
  }
}
