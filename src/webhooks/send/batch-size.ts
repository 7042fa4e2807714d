export const LARGEST_BATCH = 100;

/** Web servers and receivers often give up on a request after 30 seconds. */
const SLOW_MS = 20_000;
/** After this many batches have passed in a row, a size that failed is worth another try. */
const PASSES_TO_FORGET = 20;

/** Finds how many rows a receiver takes at once: half as many after a failure or a slow call, and later more again. */
export class BatchSize {
  readonly #largest: number;
  #rows: number;
  /** The last size that failed or was slow. */
  #tooMany = Infinity;
  #passes = 0;
  #lastSlow: { rows: number; ms: number } | undefined;
  #isSlowAtAnySize = false;

  constructor(largest = LARGEST_BATCH) {
    this.#largest = largest;
    this.#rows = largest;
  }

  get rows(): number {
    return this.#rows;
  }

  failed(rows: number): void {
    this.#tooMany = rows;
    this.#rows = Math.ceil(rows / 2);
    this.#passes = 0;
  }

  passed(rows: number, ms: number): void {
    if (ms > SLOW_MS && !this.#isSlowAtAnySize) return this.#wasSlow(rows, ms);
    this.#lastSlow = undefined;
    if (++this.#passes >= PASSES_TO_FORGET) this.forgetLimit();
    if (rows >= this.#rows && this.#rows * 2 < this.#tooMany) this.#rows = Math.min(this.#rows * 2, this.#largest);
  }

  /** For when the failures turn out to be one record's fault, and say nothing about size. */
  forgetLimit(): void {
    this.#tooMany = Infinity;
    this.#passes = 0;
  }

  #wasSlow(rows: number, ms: number): void {
    const before = this.#lastSlow;
    this.#lastSlow = { rows, ms };
    // If half the rows take as long, smaller batches would only mean more waits.
    if (before && rows < before.rows && ms > before.ms * 0.9) {
      this.#isSlowAtAnySize = true;
      this.#rows = before.rows;
    } else if (rows >= this.#rows) this.failed(rows);
  }
}
