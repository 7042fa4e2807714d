import type { Client, Database } from '../../filemaker/client.ts';
import { FileMakerError } from '../../filemaker/errors.ts';
import type { RefusedLogin } from './memory.ts';

/** A restart may bring a new password, so it gets a try of its own. A loop of restarts gets no more than this. */
const MOST_TRIES = 2;

/** The last refusal of a login that this process has tried itself. */
const ownRefusals = new WeakMap<Client | Database, FileMakerError>();

/** FileMaker locks an account after a few refused logins. So a refusal is repeated for `seconds`, without asking. */
export class LoginPause {
  #refused: RefusedLogin[];
  readonly #now: number;

  constructor(remembered: readonly RefusedLogin[], now: number, seconds: number) {
    const isRecent = (at: number): boolean => now >= at && now - at < seconds * 1000;
    this.#now = now;
    this.#refused = remembered
      .map((login) => ({ ...login, times: login.times.filter(isRecent) }))
      .filter(({ times }) => times.length > 0);
  }

  /** What the next check must remember. */
  get refused(): RefusedLogin[] {
    return this.#refused;
  }

  /** `database` is the name of `target`, or null where that is the client. */
  async unlessRefused<T>(target: Client | Database, database: string | null, ask: () => Promise<T>): Promise<T> {
    const last = this.#refused.find((login) => login.database === database);
    const own = ownRefusals.get(target);
    if (last && (own || last.times.length >= MOST_TRIES)) throw own ?? new FileMakerError(last.error.kind, last.error);
    const others = this.#refused.filter((login) => login !== last);
    try {
      const result = await ask();
      this.#refused = others;
      return result;
    } catch (error) {
      if (error instanceof FileMakerError && (error.kind === 'credentials' || error.kind === 'privilege')) {
        const { kind, message, advice, code } = error;
        const times = [...(last?.times ?? []), this.#now];
        this.#refused = [...others, { database, times, error: { kind, message, advice, code } }];
        ownRefusals.set(target, error);
      }
      throw error;
    }
  }
}
