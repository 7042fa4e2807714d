import { engineOf, type SqlConnection } from './connection.ts';

/** `target` is the path of a SQLite file, or a `postgres://` URL. Only that engine's library is loaded. */
export async function openSql<Tables>(target: string): Promise<SqlConnection<Tables>> {
  return engineOf(target) === 'sqlite'
    ? (await import('./sqlite.ts')).openSqlite(target)
    : (await import('./postgres.ts')).openPostgres(target);
}
