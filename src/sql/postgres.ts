import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import type { SqlConnection } from './connection.ts';

export function openPostgres<Tables>(url: string): SqlConnection<Tables> {
  const types = new pg.TypeOverrides();
  // Row ids, counts and times all fit in a JavaScript number.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    types,
    max: 8,
    keepAlive: true,
    connectionTimeoutMillis: 10_000,
    query_timeout: 120_000,
    // A process that hangs in mid-transaction must not keep its locks.
    idle_in_transaction_session_timeout: 30_000,
    application_name: 'fm-webhooks',
  });
  // A lost connection fails the query that needs it. Without these listeners it would also end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  return {
    engine: 'postgres',
    db,
    transaction: (work, { durable } = { durable: true }) =>
      db.transaction().execute(async (transaction) => {
        if (!durable) await sql`set local synchronous_commit = off`.execute(transaction);
        return work(transaction);
      }),
    close: () => db.destroy(),
  };
}
