// Tells a script that keeps setting itself off from a record that is merely busy.
//
// Either way the record changes while the script runs. So a suspect record gets rests between its calls, which grow
// longer. Edits by others go on during a rest, and the script's own stop. It is a loop once the record has changed
// during so many calls in a row that the edits seen during the rests cannot explain it.

/** A record at one moment. */
export interface Snapshot {
  /** ROWMODID, which rises by one with each commit. */
  modId: number;
  /** Stands for the values that the webhook sends. */
  values: string;
}

/** Fewer edits in a row are no loop: a script may move its record through a few states. */
const LEAST_CALLS = 5;
/** A loop is declared when the chance of a coincidence is below this. */
const COINCIDENCE = 1e-6;
/** A record is busy when others alone would edit it during this share of the calls. */
const BUSY_SHARE = 0.75;
/** A busy record then gets so many calls without a rest. */
const CALLS_WHILE_BUSY = 15;
const LONGEST_REST_FACTOR = 4;

/** The evidence about one record that changed during a call. */
export class LoopTrial {
  readonly #shortestRestMs: number;
  /** Calls in a row during which the values changed, and how long they took together. */
  #calls = 0;
  #callMs = 0;
  /** The rests after those calls, and the edits during them. */
  #restMs = 0;
  #editsInRests = 0;
  #last: { modId: number; at: number } | undefined;
  #freeCalls = 0;
  /** The script must not be called for this record before then. */
  restUntil = 0;

  constructor(shortestRestMs: number) {
    this.#shortestRestMs = shortestRestMs;
  }

  /** Whether the record was found busy, so that this call needs no watching. */
  takeFreeCall(): boolean {
    if (this.#freeCalls === 0) return false;
    this.#freeCalls -= 1;
    return true;
  }

  /** Judges by the record as it is at the end of a rest, just before the next call. */
  beforeCall({ modId }: Snapshot, now: number): 'loop' | 'busy' | 'undecided' {
    if (!this.#last) return 'undecided';
    this.#restMs += now - this.#last.at;
    this.#editsInRests += Math.abs(modId - this.#last.modId);
    this.#last = undefined;
    const editsPerCall = (edits: number): number => (edits / this.#restMs) * (this.#callMs / this.#calls);
    if (editsPerCall(this.#editsInRests) >= BUSY_SHARE) {
      this.#countAsBusy();
      return 'busy';
    }
    // One more than was seen, since no edit in a short rest does not prove that there are none.
    const chance = editsPerCall(this.#editsInRests + 1) ** this.#calls;
    return this.#calls >= LEAST_CALLS && chance < COINCIDENCE ? 'loop' : 'undecided';
  }

  /** Begins the next rest if the record has changed. Tells whether this trial is still needed. */
  afterCall(before: Snapshot, after: Snapshot, startedAt: number, now: number, random = Math.random()): boolean {
    // An unstored calculation changes with no edit, and an edit of other fields makes no event.
    if (after.modId === before.modId || after.values === before.values) {
      if (this.#editsInRests === 0) return false;
      // Otherwise a record that others edit during every second call would spend most of its time resting.
      this.#countAsBusy();
      return true;
    }
    const restMs = Math.max(this.#shortestRestMs, 2 * (now - startedAt));
    // The random part keeps an import that edits at a steady beat from falling in step with the calls.
    this.restUntil = now + Math.round(restMs * Math.min(2 ** this.#calls, LONGEST_REST_FACTOR) * (1 + random / 2));
    this.#calls += 1;
    this.#callMs += now - startedAt;
    this.#last = { modId: after.modId, at: now };
    return true;
  }

  #countAsBusy(): void {
    [this.#calls, this.#callMs, this.#restMs, this.#editsInRests] = [0, 0, 0, 0];
    this.#freeCalls = CALLS_WHILE_BUSY;
  }
}
