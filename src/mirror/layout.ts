// Works out what a SQL table needs in order to hold a FileMaker table, and makes it so.
import { sql } from 'kysely';
import { createCatalog, physicalColumns, readEntry, writeEntry, type CatalogEntry } from './catalog.ts';
import { matchColumns, OWN_COLUMNS, SQL_TYPES, type Column, type WantedColumn } from './columns.ts';
import { MirrorError } from './mirror-error.ts';
import { tableNameProblem } from './names.ts';
import { MirrorTable } from './table.ts';
import type { MirrorSession, MirrorTarget } from './target.ts';
import type { MirrorRecord } from './values.ts';
import { needsSample, widthProblem } from './width.ts';

/** Any number will do, as long as all writers wait for the same lock before they create tables. */
const LAYOUT_LOCK = 22_040_002;

export interface Owner {
  id: string;
  label: string;
  /** Whether another owner is known to have no more use for the table. */
  replaces?: (id: string) => boolean;
}

export interface LayoutRequest {
  name: string;
  wanted: WantedColumn[];
  /** Left out by a caller that only reads. */
  owner?: Owner;
  /** Some records, for a table so wide that its values decide whether it fits. */
  sample: () => Promise<MirrorRecord[]>;
}

export interface Layout {
  columns: Column[];
  /** Those of them that the table lacks. */
  missing: Column[];
  /** How many further columns the table has. */
  others: number;
  exists: boolean;
  entry: CatalogEntry | undefined;
}

async function readLayout(session: MirrorSession | undefined, { name, wanted, owner }: LayoutRequest): Promise<Layout> {
  const entry = session && (await readEntry(session, name));
  const physical = session && (await physicalColumns(session, name));
  if (physical && !(entry && OWN_COLUMNS.every((column) => physical.includes(column))))
    throw new MirrorError(
      `The database has a table named ${name} that the mirror did not create. Choose another name.`,
      'refused',
    );
  if (physical && owner && entry?.owner && entry.owner !== owner.id && !owner.replaces?.(entry.owner))
    throw new MirrorError(
      `The table ${name} is written by ${entry.state.ownerLabel}. Choose another name, or stop that writer and free the table with: update _fm_mirror_tables set owner = null where name = '${name}'`,
      'refused',
    );
  // A table that someone dropped comes back with the same names, unless it is now somebody else's.
  const isKnown = entry && (physical || !owner || entry.owner === owner.id);
  const columns = matchColumns(wanted, isKnown ? [...entry.state.retired, ...entry.state.columns] : [], physical ?? []);
  const present = new Set(physical ?? OWN_COLUMNS);
  const missing = columns.filter((column) => !present.has(column.name));
  const others = present.size - OWN_COLUMNS.length - (columns.length - missing.length);
  return { columns, missing, others, exists: physical !== undefined, entry };
}

/** Writes nothing, and throws for a table that must be refused. */
export async function planLayout(target: MirrorTarget, request: LayoutRequest): Promise<Layout> {
  const ofName = tableNameProblem(request.name);
  if (ofName) throw new MirrorError(ofName, 'refused');
  const layout =
    (await target.read((session) => readLayout(session, request))) ?? (await readLayout(undefined, request));
  const { columns, missing, others } = layout;
  if (missing.length === 0) return layout;
  const problem =
    widthProblem(target.engine, columns, others, []) ??
    (needsSample(target.engine, columns.length)
      ? widthProblem(target.engine, columns, others, await request.sample())
      : undefined);
  if (problem) throw new MirrorError(problem, 'refused');
  return layout;
}

async function addColumns({ db, engine }: MirrorSession, name: string, { exists, missing }: Layout): Promise<void> {
  const definitions = missing.map((column) => sql`${sql.id(column.name)} ${sql.raw(SQL_TYPES[engine][column.kind])}`);
  if (exists) {
    for (const definition of definitions) await sql`alter table ${sql.id(name)} add column ${definition}`.execute(db);
    return;
  }
  const [integer, timestamp] = [engine === 'sqlite' ? 'integer' : 'bigint', SQL_TYPES[engine].timestamp];
  const own = sql.raw(`_rowid ${integer} primary key, _modid ${integer} not null, _synced_at ${timestamp} not null`);
  await sql`create table ${sql.id(name)} (${sql.join([own, ...definitions])})`.execute(db);
  await sql`delete from _fm_mirror_raw where table_name = ${name}`.execute(db);
}

/** Creates the table or adds columns to it, and makes the caller its only writer. `before` is how it was found. */
export async function claimTable(
  target: MirrorTarget,
  request: LayoutRequest & { owner: Owner; run: string; basis: string },
): Promise<{ table: MirrorTable; before: Layout }> {
  const { name, owner, run, basis } = request;
  await planLayout(target, request);
  return target.write(async (session) => {
    if (session.engine === 'postgres') {
      await sql`select pg_advisory_xact_lock(${LAYOUT_LOCK})`.execute(session.db);
      // While `alter table` waits for a long query, every other reader waits behind it.
      await sql`set local lock_timeout = '5s'`.execute(session.db);
    }
    await createCatalog(session);
    const before = await readLayout(session, request);
    const { columns, missing, exists, entry } = before;
    await addColumns(session, name, before);

    const earlier = exists ? entry?.state : undefined;
    const sourceOf = (column: Column): string => `${column.name} ${column.field}`;
    const filled = new Set(entry?.owner === owner.id ? earlier?.columns.map(sourceOf) : []);
    const isCurrent = exists && missing.length === 0 && columns.every((column) => filled.has(sourceOf(column)));
    const inUse = new Set(columns.map((column) => column.name));
    const retired = [...(earlier?.retired ?? []), ...(earlier?.columns ?? [])].filter((each) => !inUse.has(each.name));
    const rewriteAfter = isCurrent ? (earlier?.rewriteAfter ?? null) : 0;
    const claim = { owner: owner.id, run, state: { ownerLabel: owner.label, columns, retired, rewriteAfter, basis } };
    await writeEntry(session, name, claim);
    return { table: new MirrorTable(target, name, claim), before };
  });
}
