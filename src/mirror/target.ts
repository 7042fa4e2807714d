import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Kysely } from 'kysely';
import * as z from 'zod';
import { errorText } from '../node/error-text.ts';
import { engineOf, type Engine, type SqlConnection } from '../sql/connection.ts';
import { openSql } from '../sql/open.ts';
import { MirrorError } from './mirror-error.ts';

export interface MirrorSession {
  db: Kysely<unknown>;
  engine: Engine;
}

/** Codes for a bad value, a broken constraint, a row that is too big, and a trigger's refusal. */
const ABOUT_A_ROW = /^(?:2[23]\w{3}|54000|P0001|SQLITE_(?:CONSTRAINT|TOOBIG|MISMATCH).*)$/;

const failureSchema = z.object({ code: z.string().optional(), syscall: z.string().optional() });

const fileId = (path: string): string | undefined => {
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  return stats && `${stats.dev}:${stats.ino}`;
};

/** A SQLite file or a Postgres database that holds mirrored tables. No error of it repeats its path or URL. */
export class MirrorTarget {
  readonly engine: Engine;
  readonly #address: string;
  #open: { connection: Promise<SqlConnection<unknown>>; fileId: string | undefined } | undefined;

  constructor(address: string) {
    this.engine = engineOf(address);
    this.#address = this.engine === 'sqlite' ? resolve(address) : address;
  }

  /** Gives `undefined` for a SQLite file that does not exist, and does not create it. */
  async read<T>(work: (session: MirrorSession) => Promise<T>): Promise<T | undefined> {
    if (this.engine === 'sqlite' && !existsSync(this.#address)) return undefined;
    return this.#use(({ db, engine }) => work({ db, engine }));
  }

  /** One transaction. */
  write<T>(work: (session: MirrorSession) => Promise<T>, options = { durable: true }): Promise<T> {
    return this.#use((connection) => connection.transaction((db) => work({ db, engine: this.engine }), options));
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.connection.then((connection) => connection.close()).catch(() => undefined);
  }

  async #use<T>(work: (connection: SqlConnection<unknown>) => Promise<T>): Promise<T> {
    try {
      return await work(await this.#connect());
    } catch (error) {
      throw error instanceof MirrorError ? error : this.#describe(error);
    }
  }

  #connect(): Promise<SqlConnection<unknown>> {
    const isFile = this.engine === 'sqlite';
    // Writes to a file that was deleted or replaced would succeed, and nobody would see them.
    if (this.#open?.fileId && this.#open.fileId !== fileId(this.#address)) void this.close();
    if (this.#open) return this.#open.connection;
    if (isFile) mkdirSync(dirname(this.#address), { recursive: true });
    const open = { connection: openSql<unknown>(this.#address), fileId: isFile ? fileId(this.#address) : undefined };
    open.connection.then(
      () => (open.fileId = isFile ? fileId(this.#address) : undefined),
      () => (this.#open = undefined),
    );
    this.#open = open;
    return open.connection;
  }

  #describe(error: unknown): MirrorError {
    const { code = '', syscall } = failureSchema.safeParse(error).data ?? {};
    // The system's own words name the host or the path.
    if (syscall || error instanceof AggregateError) {
      const what = this.engine === 'sqlite' ? 'The SQLite file cannot be used' : 'Postgres cannot be reached';
      return new MirrorError(`${what} (${code}).`);
    }
    const password = /^\w+:\/\/[^:/]*:(.+)@|[?&]password=([^&]+)/.exec(this.#address)?.slice(1) ?? [];
    const words = [this.#address, ...password].reduce<string>(
      (text, secret) => (secret ? text.replaceAll(secret, '…') : text),
      errorText(error),
    );
    const engine = this.engine === 'sqlite' ? 'SQLite' : 'Postgres';
    return new MirrorError(`${engine}: ${words.replace(/\.?$/, '.')}`, ABOUT_A_ROW.test(code) ? 'row' : 'database');
  }
}
