import * as z from 'zod';
import { problemSchema, type Findings, type Problem } from './problem.ts';

export const trackedSchema = z.object({
  problem: problemSchema,
  /** Which look found it: `server`, or the extra source. */
  origin: z.string(),
  /** `suspected` awaits a second look. `ended` is remembered for a while, to notice flapping. */
  phase: z.enum(['suspected', 'open', 'ended']),
  since: z.number(),
  /** When it was first seen to be gone. */
  clearSince: z.number().optional(),
  /** When the problem, or a new kind of it, was first seen, while that awaits a second look. */
  suspectedSince: z.number().optional(),
  /** The kinds that have had their alert since it began. */
  toldKinds: z.array(z.string()),
  /** How often it has come back soon after it ended. */
  returns: z.number(),
});
export type Tracked = z.infer<typeof trackedSchema>;

export type Change =
  | { event: 'problem'; problem: Problem; since: number; /** Set if it flaps. */ holdMs?: number }
  | { event: 'recovered'; problem: Problem; since: number; until: number };

/** How many rounds a problem must stay away before it counts as ended, by how often it has come back. */
const HOLD_ROUNDS = [1, 10, 60];
const LONGEST_HOLD_ROUNDS = 120;
const REMEMBER_ROUNDS = 240;

/** Turns each round's findings into beginnings and ends of problems. */
export class Tracker {
  readonly #everyMs: number;
  readonly #tracked: Map<string, Tracked>;

  constructor(everyMs: number, stored: readonly Tracked[] = []) {
    this.#everyMs = everyMs;
    this.#tracked = new Map(stored.map((each) => [each.origin + each.problem.id, each]));
  }

  get all(): Tracked[] {
    return [...this.#tracked.values()];
  }

  countOpen(now: number): number {
    return this.all.filter(({ phase, problem }) => phase === 'open' && now < (problem.countsUntil ?? Infinity)).length;
  }

  update(origin: string, { problems, outcomeOf }: Findings, now: number): Change[] {
    const found = new Map(problems.map((problem) => [problem.id, problem]));
    const ends = [...this.#tracked].flatMap(([key, tracked]) =>
      tracked.origin === origin && !found.has(tracked.problem.id)
        ? (this.#absent(key, tracked, outcomeOf(tracked.problem), now) ?? [])
        : [],
    );
    return [...ends, ...[...found.values()].flatMap((problem) => this.#present(origin, problem, now) ?? [])];
  }

  /**
   * Measured in time, since a caller may ask for extra rounds. Half a round allows for rounds of uneven length. A clock
   * that was set back must not hold up an alert.
   */
  #hasLasted(rounds: number, since: number, now: number): boolean {
    return Math.abs(now - since) >= (rounds - 0.5) * this.#everyMs;
  }

  #present(origin: string, problem: Problem, now: number): Change | undefined {
    const key = origin + problem.id;
    const kind = problem.kind ?? '';
    const tracked = this.#tracked.get(key) ?? {
      problem,
      origin,
      phase: 'suspected',
      since: now,
      toldKinds: [],
      returns: 0,
    };
    this.#tracked.set(key, tracked);
    if (tracked.phase === 'open') tracked.clearSince = undefined;
    if (tracked.phase === 'open' && tracked.toldKinds.includes(kind)) {
      tracked.problem = problem;
      tracked.suspectedSince = undefined;
      return undefined;
    }
    const firstSeen = (tracked.suspectedSince ??= now);
    if (problem.needsSecondLook && !this.#hasLasted(1, firstSeen, now)) return undefined;

    const isReturn = tracked.phase === 'ended';
    if (tracked.phase !== 'open') Object.assign(tracked, { since: firstSeen, toldKinds: [] });
    if (isReturn) tracked.returns++;
    Object.assign(tracked, { problem, phase: 'open', suspectedSince: undefined, clearSince: undefined });
    tracked.toldKinds.push(kind);
    const holdMs = isReturn ? holdRounds(tracked) * this.#everyMs : undefined;
    return { event: 'problem', problem, since: firstSeen, holdMs };
  }

  #absent(key: string, tracked: Tracked, outcome: ReturnType<Findings['outcomeOf']>, now: number): Change | undefined {
    const { phase, problem, since } = tracked;
    // Found, then hidden by another failure, then found again is a second look.
    if (outcome === 'unknown') return undefined;
    tracked.suspectedSince = undefined;
    const isForgotten = phase === 'ended' && this.#hasLasted(REMEMBER_ROUNDS, tracked.clearSince ?? since, now);
    if (outcome === 'dropped' || phase === 'suspected' || isForgotten) this.#tracked.delete(key);
    if (outcome !== 'ended' || phase !== 'open') return undefined;
    const until = (tracked.clearSince ??= now);
    if (!this.#hasLasted(holdRounds(tracked), until, now)) return undefined;
    tracked.phase = 'ended';
    return { event: 'recovered', problem, since, until };
  }
}

function holdRounds({ returns }: Tracked): number {
  return HOLD_ROUNDS[returns] ?? LONGEST_HOLD_ROUNDS;
}
