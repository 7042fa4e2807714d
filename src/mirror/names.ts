import { hash } from 'node:crypto';
import anyAscii from 'any-ascii';

/** Postgres cuts longer names. SQLite gets the same ones, so that a query works on both. */
const LONGEST_NAME = 63;
const SUFFIX_LENGTH = 6;
const POSTGRES_SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];

/** `Total due`, `TotalDue` and `_total.due` all give `total_due`. Other scripts are spelt in Latin letters. */
export function snakeCase(name: string): string {
  return name
    .normalize()
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .replace(/['’\p{M}]/gu, '')
    .split(/[^\p{L}\p{N}]+/u)
    .flatMap((word) => anyAscii(word).replace(/[^A-Za-z\d]/g, '') || [])
    .join('_')
    .toLowerCase();
}

function withSuffix(stem: string, seed: string): string {
  const start = stem.slice(0, LONGEST_NAME - SUFFIX_LENGTH - 1).replace(/_$/, '');
  return `${start || 'field'}_${hash('sha256', seed).slice(0, SUFFIX_LENGTH)}`;
}

/**
 * A column name for each field, none of them among `taken`. The order of the fields plays no part: where several
 * would share a name, each gets a suffix made from its own, unless it is spelt just like the column.
 */
export function columnNames(fields: readonly string[], taken: Iterable<string>): Map<string, string> {
  const used = new Set([...POSTGRES_SYSTEM_COLUMNS, ...taken]);
  const stems = fields.toSorted().map((field) => ({ field, stem: snakeCase(field) }));
  const claims = new Map<string, number>();
  for (const { stem } of stems) claims.set(stem, (claims.get(stem) ?? 0) + 1);
  const names = new Map<string, string>();
  for (const { field, stem } of stems) {
    const isUsable = stem !== '' && stem.length <= LONGEST_NAME && !used.has(stem);
    if (!isUsable || (claims.get(stem) !== 1 && field !== stem)) continue;
    names.set(field, stem);
    used.add(stem);
  }
  for (const { field, stem } of stems.filter((each) => !names.has(each.field))) {
    let name = withSuffix(stem, field);
    while (used.has(name)) name = withSuffix(stem, name + field);
    names.set(field, name);
    used.add(name);
  }
  return names;
}

export function tableNameProblem(name: string): string | undefined {
  if (/^(?:sqlite|pg)_/.test(name)) return 'The name of a SQL table cannot start with sqlite_ or pg_.';
  if (/^[a-z\d][a-z\d_]*$/.test(name) && name.length <= LONGEST_NAME) return undefined;
  return `The name of a SQL table takes up to ${LONGEST_NAME} lower-case letters, digits and underscores, and cannot start with an underscore. Try ${tableNameFor(name)}.`;
}

/** The SQL table that a FileMaker table gets, unless the user names another. */
export function tableNameFor(table: string): string {
  const stem = snakeCase(table).replace(/^(?:sqlite|pg)_/, 'fm_$&') || 'table';
  return stem.length <= LONGEST_NAME ? stem : withSuffix(stem, table);
}

/** The only way by which a name enters a statement. Values are always parameters. */
export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
