import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import { PAGE_LIMIT, tooLongForUrl } from '../../filemaker/record-api.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { fitsUrl } from '../check/url-length.ts';
import { inBatches } from './row-ids.ts';

export type RowQuery = Pick<WebhookSpec, 'table' | 'filter'>;

interface ScanOptions {
  /** Only row ids above this one. */
  after?: number;
  pageSize?: number;
  /** Gives up on a filter too long for a URL when one of its parts matches more records than this. */
  mostRows?: number;
  signal?: AbortSignal;
}

/** The `mostRows` for what is only shown, such as a preview, which is not worth reading a large table for. */
export const MOST_ROWS_TO_SHOW = 100_000;

export function andFilters(...filters: string[]): string {
  const given = filters.map((filter) => filter.trim()).filter(Boolean);
  return given.length > 1 ? given.map((filter) => `(${filter})`).join(' and ') : (given[0] ?? '');
}

export function undefinedIfRefused(error: unknown): undefined {
  if (isRefusal(error) || hasKind(error, 'too-large')) return undefined;
  throw error;
}

/**
 * Yields, in ascending order, the row ids above `after` that match. None is skipped while records come and go, which
 * plain `$skip` paging cannot promise.
 */
export async function* scanRowIds(
  database: Database,
  query: RowQuery,
  options: ScanOptions = {},
): AsyncGenerator<number[]> {
  if (fitsUrl(database, query.table, { filter: query.filter })) yield* scanPages(database, query, options);
  else yield* inBatches(await readInParts(database, query, options), options.pageSize ?? PAGE_LIMIT);
}

/** All that {@link scanRowIds} yields. */
export async function matchingRowIds(
  database: Database,
  query: RowQuery,
  options: ScanOptions = {},
): Promise<number[]> {
  const pages: number[][] = [];
  let count = 0;
  for await (const page of scanRowIds(database, query, options)) {
    pages.push(page);
    count += page.length;
    if (count > (options.mostRows ?? Infinity)) throw tooLongForUrl();
  }
  return pages.flat();
}

/** Counts the records that match a filter of any length. */
export async function countRows(database: Database, query: RowQuery, options: ScanOptions = {}): Promise<number> {
  const { table, filter } = query;
  if (!options.after && fitsUrl(database, table, { filter }))
    return database.records.count(table, filter, { signal: options.signal });
  return (await matchingRowIds(database, query, options)).length;
}

async function readInParts(database: Database, { table, filter }: RowQuery, options: ScanOptions): Promise<number[]> {
  // It needs the filter's parser, which most screens do without.
  const { cutFilter, rowIdsOfTree } = await import('./long-filter.ts');
  const tree = cutFilter(filter, (part) => fitsUrl(database, table, { filter: part }));
  if (tree === undefined) throw tooLongForUrl();
  return rowIdsOfTree(tree, (part) =>
    matchingRowIds(database, { table, filter: part }, { ...options, pageSize: PAGE_LIMIT }),
  );
}

async function* scanPages(
  database: Database,
  { table, filter }: RowQuery,
  { after = 0, pageSize = PAGE_LIMIT, signal }: ScanOptions,
): AsyncGenerator<number[]> {
  const read = async (query: { filter: string; orderBy?: string; skip?: number }): Promise<number[]> => {
    const ids = await database.records.rowIds(table, { ...query, top: pageSize }, { signal });
    if (ids.every((id, index) => id > (ids[index - 1] ?? 0))) return ids;
    throw new FileMakerError('bad-reply', {
      detail: 'The server does not list records in the order of their row ids.',
    });
  };
  let last = after;
  for (;;) {
    const ids = await read({ filter: andFilters(filter, `ROWID gt ${last}`), orderBy: 'ROWID' }).catch(
      undefinedIfRefused,
    );
    if (ids === undefined) break;
    if (ids.length === 0) return;
    if (ids.some((id) => id <= last)) break;
    yield ids;
    last = ids.at(-1) ?? last;
  }

  // This server cannot filter by ROWID. Pages overlap instead, and one that starts past the last row seen means that
  // deletions moved rows up: step back until it does not.
  const overlap = Math.ceil(pageSize / 10);
  for (let skip = 0; ;) {
    const ids = await read({ filter, skip });
    if (skip > 0 && (ids[0] ?? Infinity) > last) {
      skip = Math.max(0, skip - (pageSize - overlap));
      continue;
    }
    const fresh = ids.filter((id) => id > last);
    if (fresh.length > 0) yield fresh;
    last = fresh.at(-1) ?? last;
    if (ids.length < pageSize) return;
    skip += pageSize - overlap;
  }
}
