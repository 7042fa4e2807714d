import type { Option } from 'commander';
import { parseRowIds } from '../webhooks/records/row-ids.ts';
import { counted } from '../webhooks/text/format.ts';
import { parsedOption } from './options.ts';
import { warn } from './terminal.ts';

// What `apply` and `resend` share.

const MOST_ROW_IDS = 1_000_000;
const LINE_EVERY_MS = 2000;
const WAITING_EVERY_MS = 10_000;

export function rowIdsOption(flags: string, description: string): Option {
  return parsedOption(flags, `${description}, as in 12,15,20-25`, (text) => {
    const rowIds = parseRowIds(text, MOST_ROW_IDS);
    // An unset shell variable must not turn "these rows" into "all rows".
    if (rowIds.length === 0) throw new Error('Give at least one row id.');
    return rowIds;
  });
}

/** Prints progress to standard error as whole lines, which suit a log as well as a terminal. */
export class ProgressLines {
  #printedAt = -Infinity;
  #waiting: NodeJS.Timeout | undefined;

  /** `batch` is the number of rows in the call that is about to start, or 0 if none follows. */
  update(tally: string, batch: number): void {
    clearInterval(this.#waiting);
    if (batch === 0) return;
    const startedAt = Date.now();
    if (startedAt - this.#printedAt >= LINE_EVERY_MS) {
      this.#printedAt = startedAt;
      warn([tally]);
    }
    this.#waiting = setInterval(() => {
      const seconds = Math.round((Date.now() - startedAt) / 1000);
      warn([`${tally} Waiting for a batch of ${counted(batch, 'record')}, ${seconds} s so far.`]);
    }, WAITING_EVERY_MS);
  }

  stop(): void {
    clearInterval(this.#waiting);
  }
}
