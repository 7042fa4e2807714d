import { randomBytes } from 'node:crypto';
import { chmodSync, closeSync, existsSync, mkdirSync, openSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { sql } from 'kysely';
import { withoutSuffix } from '../../filemaker/address.ts';
import { errorText } from '../../node/error-text.ts';
import { engineOf, type SqlConnection } from '../../sql/connection.ts';
import { openSql } from '../../sql/open.ts';
import { loadSqlite, openSqliteFile } from '../../sql/sqlite.ts';
import { migrations } from './migrations.ts';
import { Store } from './store.ts';
import type { Db, Tables } from './tables.ts';

/** Any number will do, as long as relays that start together wait for the same lock. */
const MIGRATION_LOCK = 22_040_001;

/** Empty for a new store. Throws for one that this relay must not touch. */
async function readMeta({ engine }: SqlConnection<Tables>, db: Db, database: string): Promise<Map<string, string>> {
  const listing =
    engine === 'sqlite'
      ? sql<{ name: string }>`select name from sqlite_master where type = 'table'`
      : sql<{ name: string }>`select 'relay_meta' as name from pg_class where oid = to_regclass('relay_meta')`;
  const names = (await listing.execute(db)).rows.map(({ name }) => name);
  if (!names.includes('relay_meta')) {
    if (names.length > 0) throw new Error('It is another program’s database.');
    return new Map();
  }
  const meta = new Map((await db.selectFrom('relay_meta').selectAll().execute()).map((row) => [row.name, row.value]));
  const known = migrations(engine).length;
  if (!(Number(meta.get('version')) <= known))
    throw new Error(`It has version ${meta.get('version')}, and this relay knows up to ${known}. Upgrade fm-webhooks.`);
  // The ledger of another file would turn into a flood of deletions.
  if (meta.get('database') !== withoutSuffix(database))
    throw new Error(`It belongs to the file ${meta.get('database')}, not ${database}. Give each file its own store.`);
  return meta;
}

function migrate(connection: SqlConnection<Tables>, database: string): Promise<Map<string, string>> {
  return connection.transaction(async (db) => {
    if (connection.engine === 'postgres') await sql`select pg_advisory_xact_lock(${MIGRATION_LOCK})`.execute(db);
    const stored = await readMeta(connection, db, database);
    const steps = migrations(connection.engine);
    for (const statement of steps.slice(Number(stored.get('version') ?? 0)).flat())
      await sql.raw(statement).execute(db);
    const meta = new Map([
      ['id', randomBytes(6).toString('hex')],
      ['doorbell_secret', randomBytes(24).toString('hex')],
      ['database', withoutSuffix(database)],
      ...stored,
      ['version', String(steps.length)],
    ]);
    await db
      .insertInto('relay_meta')
      .values([...meta].map(([name, value]) => ({ name, value })))
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value: sql`excluded.value` }))
      .execute();
    return meta;
  });
}

/** The store holds records and secrets. SQLite gives its log the same permissions. */
function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  closeSync(openSync(path, 'wx', 0o600));
}

/** Keeps a second relay out, and gives the way to let go. The system lets go for a process that is killed. */
async function lock(path: string): Promise<() => void> {
  const lockPath = `${realpathSync(path)}-lock`;
  if (!existsSync(lockPath)) createPrivately(lockPath);
  const file = await openSqliteFile(lockPath);
  try {
    file.exec('pragma journal_mode = memory; pragma busy_timeout = 1000; begin exclusive');
  } catch (error) {
    file.close();
    throw new Error('Another relay is using it. Only a Postgres store can be shared.', { cause: error });
  }
  return () => {
    file.exec('rollback');
    file.close();
  };
}

/** Opens the store of one FileMaker file, creating or migrating it. One that is refused stays untouched. */
export async function openStore(target: string, database: string): Promise<Store> {
  const isFile = engineOf(target) === 'sqlite';
  let connection: SqlConnection<Tables> | undefined;
  let unlock: (() => void) | undefined;
  try {
    if (isFile && !existsSync(target)) {
      // First, so that a platform without SQLite is not left with an empty file.
      await loadSqlite();
      createPrivately(target);
    }
    connection = await openSql<Tables>(target);
    await readMeta(connection, connection.db, database);
    if (isFile) {
      unlock = await lock(target);
      for (const path of [target, `${target}-wal`, `${target}-shm`].filter(existsSync)) chmodSync(path, 0o600);
    }
    const meta = await migrate(connection, database);
    return new Store(
      connection,
      { id: meta.get('id') ?? '', doorbellSecret: meta.get('doorbell_secret') ?? '' },
      unlock,
    );
  } catch (error) {
    await connection?.close();
    unlock?.();
    // A Postgres URL can hold a password, so it is not repeated.
    const cause = errorText(error);
    throw new Error(`Cannot use ${isFile ? `the store ${target}` : 'the Postgres store'}: ${cause}`, { cause: error });
  }
}
