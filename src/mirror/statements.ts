// The statements that carry records. They are built as text, since a query builder is slow with so many parameters.
import { CompiledQuery } from 'kysely';
import { SQL_TYPES, type Column } from './columns.ts';
import { quoted } from './names.ts';
import type { MirrorSession } from './target.ts';
import type { SqlValue } from './values.ts';

/** Well below SQLite's limit of 32,766, and enough to make the cost of a call small. */
const PARAMETERS_PER_STATEMENT = 2000;

/** One column's values as the text of an array parameter. The library's own conversion takes several times as long. */
function postgresArray(rows: readonly SqlValue[][], index: number): string {
  const values = rows.map((row) => row[index] ?? null);
  const json = JSON.stringify(values);
  // Postgres reads JSON's list just as well, unless it holds an escape such as \n.
  if (!json.includes('\\')) return `{${json.slice(1, -1)}}`;
  const elements = values.map((value) =>
    typeof value === 'string' ? `"${value.replace(/["\\]/g, '\\$&')}"` : String(value),
  );
  return `{${elements.join()}}`;
}

/** Runs a statement on rows from `encodeRecords`, which it sees as the table `given` with `column1`, `column2`… */
async function runOnRows<T>(
  { db, engine }: MirrorSession,
  columns: readonly Column[],
  rows: readonly SqlValue[][],
  statement: (given: string) => string,
  /** Parameters that stand before the rows. */
  leading: SqlValue[] = [],
): Promise<T[]> {
  if (engine === 'postgres') {
    const types = ['bigint', 'bigint', ...columns.map(({ kind }) => SQL_TYPES.postgres[kind])];
    const cells = types.map((type, index) => `unnest($${leading.length + index + 1}::${type}[]) as column${index + 1}`);
    const parameters = [...leading, ...types.map((_, index) => postgresArray(rows, index))];
    const text = statement(`(select ${cells.join()}) as given`);
    return (await db.executeQuery<T>(CompiledQuery.raw(text, parameters))).rows;
  }
  const tuple = `(?,?${',?'.repeat(columns.length)})`;
  const textFor = (count: number): string => statement(`(values ${Array(count).fill(tuple).join()}) as given`);
  const most = Math.min(100, Math.ceil(PARAMETERS_PER_STATEMENT / (columns.length + 2)));
  const [ofMany, ofOne] = [textFor(most), textFor(1)];
  const results: T[] = [];
  // Only two sizes, so that two prepared statements serve every batch.
  for (let done = 0; done < rows.length;) {
    const count = rows.length - done >= most ? most : 1;
    const parameters = leading.concat(...rows.slice(done, (done += count)));
    results.push(...(await db.executeQuery<T>(CompiledQuery.raw(count === most ? ofMany : ofOne, parameters))).rows);
  }
  return results;
}

export async function upsertRows(
  session: MirrorSession,
  table: string,
  columns: readonly Column[],
  rows: readonly SqlValue[][],
): Promise<void> {
  const names = ['_synced_at', '_rowid', '_modid', ...columns.map(({ name }) => name)].map(quoted);
  const updates = names.filter((name) => name !== '"_rowid"').map((name) => `${name} = excluded.${name}`);
  const now = session.engine === 'sqlite' ? '?' : '$1::timestamptz';
  const statement = (given: string): string => `insert into ${quoted(table)} (${names.join()})
    select ${now}, given.* from ${given} where true on conflict (_rowid) do update set ${updates.join()}`;
  await runOnRows(session, columns, rows, statement, [new Date().toISOString()]);
}

/** By row id, the columns in which stored rows differ from these. The engine compares, as only it knows its types. */
export async function differingColumns(
  session: MirrorSession,
  table: string,
  columns: readonly Column[],
  rows: readonly SqlValue[][],
): Promise<Map<number, string[]>> {
  const names = ['_modid', ...columns.map(({ name }) => name)];
  const stored = names.map((name) => `stored.${quoted(name)}`);
  const wanted = names.map((_, index) => `given.column${index + 2}`);
  const flags = names.map((_, index) => `${stored[index]} is distinct from ${wanted[index]} as "${index}"`);
  const statement = (given: string): string => `select stored._rowid, ${flags.join()}
    from ${given} join ${quoted(table)} as stored on stored._rowid = given.column1
    where (${stored.join()}) is distinct from (${wanted.join()})`;
  const found = await runOnRows<{ _rowid: number; [index: number]: unknown }>(session, columns, rows, statement);
  return new Map(found.map((row) => [row._rowid, names.filter((_, index) => row[index])]));
}
