import { CompiledQuery, Kysely, SqliteDialect, type SqliteDatabase, type SqliteStatement } from 'kysely';
import type Libsql from 'libsql';
import type { SqlConnection } from './connection.ts';

const MOST_STATEMENTS = 200;

/** The library has no binary for some platforms, so it loads only when a SQLite file is asked for. */
export async function loadSqlite(): Promise<typeof Libsql> {
  const { default: Database } = await import('libsql').catch((error: unknown) => {
    const platform = `${process.platform} ${process.arch}`;
    throw new Error(`SQLite's binary is missing for this platform (${platform}). Use a postgres:// URL instead.`, {
      cause: error,
    });
  });
  return Database;
}

export async function openSqliteFile(path: string): Promise<Libsql.Database> {
  return new (await loadSqlite())(path);
}

/** Prepares each statement once. */
function withStatementCache(file: Libsql.Database): SqliteDatabase {
  const cache = new Map<string, SqliteStatement>();
  const prepare = (text: string): SqliteStatement => {
    const statement = file.prepare(text);
    const run = <T>(parameters: readonly unknown[], call: (values: unknown[]) => T): T => {
      try {
        // A boolean parameter would abort the process.
        return call(parameters.map((value) => (typeof value === 'boolean' ? Number(value) : value)));
      } catch (error) {
        cache.delete(text);
        throw error;
      }
    };
    return {
      reader: statement.columns().length > 0,
      all: (parameters) => run(parameters, (values) => statement.all(values)),
      run: (parameters) => run(parameters, (values) => statement.run(values)),
      iterate: (parameters) => run(parameters, (values) => statement.iterate(values)),
    };
  };
  return {
    close: () => void file.close(),
    prepare(text) {
      if (cache.size > MOST_STATEMENTS) cache.clear();
      const statement = cache.get(text) ?? prepare(text);
      cache.set(text, statement);
      return statement;
    },
  };
}

/** Changes nothing in the file until the first transaction, which turns on WAL so that others can read meanwhile. */
export async function openSqlite<Tables>(path: string): Promise<SqlConnection<Tables>> {
  const file = await openSqliteFile(path);
  file.exec('pragma busy_timeout = 5000; pragma foreign_keys = on');
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: withStatementCache(file) }) });
  let isDurable: boolean | undefined;
  return {
    engine: 'sqlite',
    db,
    transaction: (work, { durable } = { durable: true }) =>
      db.connection().execute(async (connection) => {
        if (isDurable === undefined) file.exec('pragma journal_mode = wal');
        if (isDurable !== durable) file.exec(`pragma synchronous = ${durable ? 'full' : 'normal'}`);
        isDurable = durable;
        await connection.executeQuery(CompiledQuery.raw('begin immediate'));
        try {
          const result = await work(connection);
          await connection.executeQuery(CompiledQuery.raw('commit'));
          return result;
        } catch (error) {
          // On a full disk SQLite has rolled back already.
          if (file.inTransaction) file.exec('rollback');
          throw error;
        }
      }),
    async close() {
      // The library lets go of the file only at the next garbage collection, so the log is merged here.
      await db
        .executeQuery(CompiledQuery.raw(isDurable === undefined ? 'select 1' : 'pragma wal_checkpoint(truncate)'))
        .catch(() => undefined);
      await db.destroy();
    },
  };
}
