import { sql, type Kysely, type RawBuilder } from 'kysely';

export type Engine = 'sqlite' | 'postgres';

/** A SQLite file or a Postgres database. */
export interface SqlConnection<Tables> {
  engine: Engine;
  /** For single statements. Inside a transaction use the one that it passes: SQLite has only one connection. */
  db: Kysely<Tables>;
  /** A commit that is not `durable` survives a crash of the process, but perhaps not a power cut. It is far quicker. */
  transaction<T>(work: (db: Kysely<Tables>) => Promise<T>, options?: { durable: boolean }): Promise<T>;
  close(): Promise<void>;
}

export function engineOf(target: string): Engine {
  if (/^postgres(?:ql)?:\/\//i.test(target)) return 'postgres';
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(target)?.[1];
  if (scheme) throw new Error(`${scheme}:// is not supported. Give the path of a SQLite file, or a postgres:// URL.`);
  return 'sqlite';
}

/**
 * Many rows as one table named `given`, for bulk writes and lookups. They travel as a single parameter, so the
 * statement is the same for any number of them. Its column `place` counts the rows.
 */
export function givenRows(
  engine: Engine,
  columns: Record<string, 'bigint' | 'text'>,
  rows: readonly (readonly (string | number | null)[])[],
): RawBuilder<unknown> {
  const json = JSON.stringify(rows);
  const cells = Object.entries(columns).map(
    ([name, type], index) => sql`cast(value ->> ${sql.lit(index)} as ${sql.raw(type)}) as ${sql.id(name)}`,
  );
  return engine === 'sqlite'
    ? sql`(select key as place, ${sql.join(cells)} from json_each(${json})) as given`
    : sql`(select place, ${sql.join(cells)} from jsonb_array_elements(${json}::jsonb) with ordinality as each_row(value, place)) as given`;
}

/** For the right side of `in`. */
export function givenList<T extends string | number>(engine: Engine, values: readonly T[]): RawBuilder<T> {
  if (engine === 'sqlite') return sql`(select value from json_each(${JSON.stringify(values)}))`;
  return sql`(select unnest(${values}::${sql.raw(typeof values[0] === 'string' ? 'text' : 'bigint')}[]))`;
}

/** All rows as one JSON text, a list of lists, which is read far sooner than the rows. Postgres gives null for none. */
export function rowsAsJson(engine: Engine, cells: RawBuilder<unknown>): RawBuilder<string | null> {
  return engine === 'sqlite'
    ? sql`json_group_array(json_array(${cells}))`
    : sql`json_agg(json_build_array(${cells}))::text`;
}
