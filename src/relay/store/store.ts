import { FileMakerError } from '../../filemaker/errors.ts';
import { errorText } from '../../node/error-text.ts';
import type { Engine, SqlConnection } from '../../sql/connection.ts';
import type { Trouble } from '../../webhooks/relayed/api.ts';
import { Refused } from './refused.ts';
import type { Db, Tables } from './tables.ts';

/** A failure of the store itself, as opposed to one of the work done in it. */
export class StoreError extends Error {}

/** The store, or a transaction in it. */
export interface Session {
  db: Db;
  engine: Engine;
}

export class Store implements Session {
  readonly db: Db;
  readonly engine: Engine;
  /** Names this store's doorbells. */
  readonly id: string;
  readonly doorbellSecret: string;
  /** Set by a write that failed, until {@link Store.recover} succeeds. */
  trouble: Trouble | null = null;
  readonly #connection: SqlConnection<Tables>;
  readonly #unlock: (() => void) | undefined;

  constructor(connection: SqlConnection<Tables>, meta: { id: string; doorbellSecret: string }, unlock?: () => void) {
    this.db = connection.db;
    this.engine = connection.engine;
    this.id = meta.id;
    this.doorbellSecret = meta.doorbellSecret;
    this.#connection = connection;
    this.#unlock = unlock;
  }

  /**
   * Events and the ledger must be `durable` before anything is sent. Rings and the results of attempts need not be:
   * the sweep at the start finds a lost ring, and a lost result only repeats a delivery.
   */
  async write<T>(work: (session: Session) => Promise<T>, options = { durable: true }): Promise<T> {
    try {
      return await this.#connection.transaction((db) => work({ db, engine: this.engine }), options);
    } catch (error) {
      throw error instanceof Refused || error instanceof FileMakerError ? error : this.failed(error);
    }
  }

  failed(error: unknown): StoreError {
    if (error instanceof StoreError) return error;
    const detail = errorText(error);
    const cause = `The relay cannot use its store: ${detail}`;
    const mend = this.engine === 'sqlite' ? 'Free some space on its disk.' : 'Check Postgres and the connection to it.';
    const nextStep = `${mend} It takes no rings meanwhile, and catches up by a sweep.`;
    this.trouble = { cause, nextStep, since: this.trouble?.since ?? Date.now() };
    return new StoreError(cause, { cause: error });
  }

  /** Ends the trouble if there is room to write again, and asks for the sweeps that make up for refused rings. */
  async recover(): Promise<void> {
    await this.write(async ({ db }) => {
      // An update in place can succeed on a full disk.
      await db
        .insertInto('relay_meta')
        .values({ name: 'room', value: 'x'.repeat(2 ** 20) })
        .execute();
      await db.deleteFrom('relay_meta').where('name', '=', 'room').execute();
      await db
        .updateTable('relay_webhooks')
        .set((row) => ({ sweeps_asked: row('sweeps_asked', '+', 1) }))
        .execute();
    });
    this.trouble = null;
  }

  async close(): Promise<void> {
    await this.#connection.close();
    this.#unlock?.();
  }
}
