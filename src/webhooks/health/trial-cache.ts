import type { Database } from '../../filemaker/client.ts';
import { hasKind, isOutage, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import { tryOnServer, type Query, type Trial } from '../check/trial.ts';
import { mayQuoteDate } from '../check/verdict.ts';
import { schemaCheckKey } from './health.ts';

export interface TrialOptions {
  /** Milliseconds since 1970. */
  now: number;
  /** Seconds after which a definition is tried on the server again. */
  recheckAfter?: number;
  signal?: AbortSignal;
}

/** A trial, or why it gave no verdict. */
export type Outcome = Trial | FileMakerError;

interface Kept {
  outcome: Outcome;
  at: number;
  /** The least pause before the next trial, so that a slow or large one is repeated seldom. */
  restMs: number;
}

const DEFAULT_RECHECK_AFTER = 60;
const DAY_MS = 24 * 3600_000;
/** With more definitions than this, each is tried less often in proportion. */
const TRIALS_PER_RECHECK = 20;
/** OData has a yearly transfer limit. This allows each definition about 130 MB a month. */
const BYTES_PER_SECOND = 50;
/** A record up to this size, and an answer within this time, count as cheap. */
const CHEAP_BYTES = 3000;
const CHEAP_MS = 2000;
const AT_ONCE = 3;

function restAfter(outcome: Outcome, durationMs: number): number {
  const size = 'size' in outcome ? outcome.size : 0;
  const forSize = size > CHEAP_BYTES ? (size / BYTES_PER_SECOND) * 1000 : 0;
  return Math.min(DAY_MS, Math.max(forSize, durationMs > CHEAP_MS ? durationMs * 20 : 0));
}

/** Whether two trials of one definition differ in a way that a change of the schema would explain. */
function suggestsNewSchema(query: Query, before: Outcome, after: Outcome): boolean {
  const refusals = (outcome: Outcome): string =>
    'refusals' in outcome ? outcome.refusals.map(({ error }) => `${error.code} ${error.detail}`).join() : '';
  if (refusals(before) !== refusals(after)) return true;
  return (
    'size' in before && 'size' in after && before.hasMatch === true && after.hasMatch === false && mayQuoteDate(query)
  );
}

/** The latest trial of each definition in one file. A one-row query is the cheap way to notice a renamed field. */
export class TrialCache {
  readonly #database: Database;
  readonly #kept = new Map<string, Kept>();
  /** At the first run the schema is as fresh as the trials. */
  #hasRun = false;

  constructor(database: Database) {
    this.#database = database;
  }

  outcomeOf(query: Query): Outcome | undefined {
    return this.#kept.get(schemaCheckKey(query))?.outcome;
  }

  /** Makes every trial due. The outcomes stay, to be compared with the next ones. */
  expire(): void {
    for (const kept of this.#kept.values()) kept.at = -Infinity;
  }

  /**
   * Runs the trials that are due. `failure` is what cut the run short, and is no outcome of any one definition.
   * `refusedAtFirst` holds the refused definitions that were never tried before, and may be newer than the schema.
   */
  async refresh(
    queries: readonly Query[],
    { now, recheckAfter = DEFAULT_RECHECK_AFTER, signal }: TrialOptions,
  ): Promise<{ isSchemaSuspect: boolean; refusedAtFirst: Query[]; failure?: FileMakerError }> {
    const wanted = new Map(queries.map((query) => [schemaCheckKey(query), query]));
    for (const [key, { at }] of this.#kept) if (!wanted.has(key) && now - at > DAY_MS) this.#kept.delete(key);
    const pauseMs = recheckAfter * 1000 * Math.ceil(wanted.size / TRIALS_PER_RECHECK);
    const due = [...wanted].filter(([key]) => {
      const kept = this.#kept.get(key);
      return !kept || now < kept.at || now - kept.at >= Math.max(pauseMs, kept.restMs);
    });

    let isSchemaSuspect = false;
    const refusedAtFirst: Query[] = [];
    let failure: FileMakerError | undefined;
    let timeouts = 0;
    const run = async ([key, query]: [string, Query]): Promise<void> => {
      const startedAt = Date.now();
      const outcome = await tryOnServer(this.#database, query, signal).catch(toFileMakerError);
      // An account may be refused one table and not another.
      const stopsAll = (isOutage(outcome) && !hasKind(outcome, 'privilege')) || signal?.aborted;
      if ('kind' in outcome && stopsAll) {
        failure ??= outcome;
        this.#kept.delete(key);
        return;
      }
      // One filter may be slow. After several timeouts it is the server that is.
      if ('kind' in outcome && hasKind(outcome, 'timeout', 'cancelled') && ++timeouts >= AT_ONCE) failure ??= outcome;
      const before = this.#kept.get(key)?.outcome;
      if (before) isSchemaSuspect ||= suggestsNewSchema(query, before, outcome);
      else if (this.#hasRun && 'refusals' in outcome && outcome.refusals.length > 0) refusedAtFirst.push(query);
      this.#kept.set(key, { outcome, at: now, restMs: restAfter(outcome, Date.now() - startedAt) });
    };
    const work = async (): Promise<void> => {
      for (let next = due.shift(); next; next = failure ? undefined : due.shift()) await run(next);
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    // An old verdict that could not be renewed must not pass for a present one.
    for (const [key] of due) this.#kept.delete(key);
    this.#hasRun = true;
    return { isSchemaSuspect, refusedAtFirst, failure };
  }
}
