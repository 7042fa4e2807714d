// The mirror's two tables of its own: the list of the tables that it made, and the values that no column could hold.
import { sql } from 'kysely';
import * as z from 'zod';
import { parseJson } from '../filemaker/json.ts';
import { columnSchema } from './columns.ts';
import { MirrorError } from './mirror-error.ts';
import { quoted } from './names.ts';
import type { MirrorSession } from './target.ts';

const VERSION = 1;

const stateSchema = z.object({
  /** The writer, in words for a refusal. */
  ownerLabel: z.string(),
  columns: z.array(columnSchema),
  /** Columns that are no longer filled. A field that returns gets its own back. */
  retired: z.array(columnSchema),
  /** Rows above this row id must be written again, whatever their `_modid` says. */
  rewriteAfter: z.number().nullable(),
  /** The writer's note on what it worked the columns out from. */
  basis: z.string(),
});
export type TableState = z.infer<typeof stateSchema>;

export interface CatalogEntry {
  /** The one webhook or command that may write the table. Null once it has let go. */
  owner: string | null;
  /** Tells two runs of the same owner apart. */
  run: string;
  state: TableState;
}

/** The names of a table's columns, or `undefined` if nothing has this name. */
export async function physicalColumns({ db, engine }: MirrorSession, table: string): Promise<string[] | undefined> {
  const listing =
    engine === 'sqlite'
      ? sql<{ name: string }>`select lower(name) as name from pragma_table_xinfo(${table})`
      : sql<{ name: string }>`select attname::text as name from pg_attribute
          where attrelid = to_regclass(${quoted(table)}) and not attisdropped and attnum > 0`;
  const { rows } = await listing.execute(db);
  return rows.length === 0 ? undefined : rows.map(({ name }) => name);
}

export async function createCatalog(session: MirrorSession): Promise<void> {
  // Postgres wants the right to create tables even for `if not exists`.
  if (!(await physicalColumns(session, '_fm_mirror_tables')))
    await sql`create table _fm_mirror_tables (name text primary key, version integer not null, owner text,
      run text not null, state text not null)`.execute(session.db);
  if (!(await physicalColumns(session, '_fm_mirror_raw')))
    await sql`create table _fm_mirror_raw (table_name text not null, _rowid bigint not null, column_name text not null,
      value text not null, primary key (table_name, _rowid, column_name))`.execute(session.db);
}

export async function readEntry(session: MirrorSession, table: string): Promise<CatalogEntry | undefined> {
  if (!(await physicalColumns(session, '_fm_mirror_tables'))) return undefined;
  const { rows } = await sql<{ version: number; owner: string | null; run: string; state: string }>`
    select version, owner, run, state from _fm_mirror_tables where name = ${table}`.execute(session.db);
  const [row] = rows;
  if (!row) return undefined;
  if (row.version > VERSION)
    throw new MirrorError(`A newer release of fm-webhooks wrote the table ${table}. Upgrade this one.`, 'refused');
  const state = stateSchema.safeParse(parseJson(row.state)).data;
  if (!state) throw new MirrorError(`The entry for ${table} in _fm_mirror_tables is damaged.`, 'refused');
  return { owner: row.owner, run: row.run, state };
}

export async function writeEntry({ db }: MirrorSession, table: string, entry: CatalogEntry): Promise<void> {
  await sql`insert into _fm_mirror_tables (name, version, owner, run, state)
    values (${table}, ${VERSION}, ${entry.owner}, ${entry.run}, ${JSON.stringify(entry.state)})
    on conflict (name) do update set version = excluded.version, owner = excluded.owner, run = excluded.run,
      state = excluded.state`.execute(db);
}

/** Begins each write, and keeps the table from changing hands until its end. */
export async function requireClaim({ db, engine }: MirrorSession, table: string, claim: CatalogEntry): Promise<void> {
  const { rows } = await sql<{ owner: string | null; run: string }>`
    select owner, run from _fm_mirror_tables where name = ${table} ${engine === 'postgres' ? sql`for update` : sql``}`.execute(
    db,
  );
  if (rows[0]?.owner !== claim.owner || rows[0].run !== claim.run)
    throw new MirrorError(`Another run has taken over the table ${table}.`, 'refused');
}

/** Leaves the table and its rows to whoever wants them next. */
export async function releaseClaim({ db }: MirrorSession, table: string, owner: string): Promise<void> {
  await sql`update _fm_mirror_tables set owner = null where name = ${table} and owner = ${owner}`.execute(db);
}

export async function countRawValues(
  { db }: MirrorSession,
  table: string,
): Promise<{ column: string; count: number }[]> {
  const { rows } = await sql<{ column: string; count: number }>`select column_name as "column", count(*) as "count"
    from _fm_mirror_raw where table_name = ${table} group by column_name order by column_name`.execute(db);
  return rows;
}
