/** So many rung records, with no pause between them, make a burst. */
const BURST_RECORDS = 100;
const PAUSE_MS = 1000;

/**
 * FileMaker rings for one change at a time, so after a bulk edit most rings still wait in its queue. A sweep finds all
 * those changes at once. This tells when to try that: once in each burst.
 */
export class Burst {
  #startedAt = 0;
  #lastRungAt = -Infinity;
  #records = 0;
  #isSwept = false;

  noteRung(records: number, now: number): void {
    if (records === 0) return;
    if (now - this.#lastRungAt > PAUSE_MS) [this.#startedAt, this.#records, this.#isSwept] = [now, 0, false];
    this.#records += records;
    this.#lastRungAt = now;
  }

  noteSweep(): void {
    this.#isSwept ||= this.#records >= BURST_RECORDS;
  }

  /** A burst must have lasted as long as a scan takes, so that a short one never pays for the scan of a large table. */
  wantsSweep(scanMs: number, now: number): boolean {
    const isGoingOn = now - this.#lastRungAt <= PAUSE_MS;
    return isGoingOn && !this.#isSwept && this.#records >= BURST_RECORDS && this.#lastRungAt - this.#startedAt > scanMs;
  }
}
