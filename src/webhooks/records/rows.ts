import type { Database } from '../../filemaker/client.ts';
import { PAGE_LIMIT, tooLongForUrl } from '../../filemaker/record-api.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { fitsUrl } from '../check/url-length.ts';
import { scanRows } from '../reading/scan.ts';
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

/**
 * Yields, in ascending order, the row ids above `after` that match. None is skipped while records come and go, which
 * plain `$skip` paging cannot promise.
 */
export async function* scanRowIds(
  database: Database,
  query: RowQuery,
  options: ScanOptions = {},
): AsyncGenerator<number[]> {
  if (!fitsUrl(database, query.table, { filter: query.filter }))
    return yield* inBatches(await readInParts(database, query, options), options.pageSize ?? PAGE_LIMIT);
  for await (const rows of scanRows(database, { ...query, select: 'ROWID' }, options))
    yield rows.map(({ rowId }) => rowId);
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
