import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import { PAGE_LIMIT, type Row } from '../../filemaker/record-api.ts';

export type NumberedRow = Row & { rowId: number };

export interface ScanOptions {
  /** Only rows with a higher id. */
  after?: number;
  pageSize?: number;
  /** Given where the server is known to be unable to filter by ROWID. It remembers how far the last scan got. */
  position?: { skip: number };
  signal?: AbortSignal;
}

export function andFilters(...filters: string[]): string {
  const given = filters.map((filter) => filter.trim()).filter(Boolean);
  return given.length > 1 ? given.map((filter) => `(${filter})`).join(' and ') : (given[0] ?? '');
}

export function undefinedIfRefused(error: unknown): undefined {
  if (isRefusal(error) || hasKind(error, 'too-large')) return undefined;
  throw error;
}

export function numbered(rows: Row[]): NumberedRow[] {
  if (rows.every((row): row is NumberedRow => Number.isSafeInteger(row.rowId))) return rows;
  throw new FileMakerError('bad-reply', { detail: 'A record came without its ROWID.' });
}

/**
 * Yields the matching rows page by page, in the order of their row ids; `select` must hold ROWID. No row is skipped
 * while records come and go, which plain `$skip` paging cannot promise.
 */
export async function* scanRows(
  database: Database,
  { table, select, filter }: { table: string; select: string; filter: string },
  { after = 0, pageSize = PAGE_LIMIT, position, signal }: ScanOptions = {},
): AsyncGenerator<NumberedRow[]> {
  const read = async (query: { filter: string; orderBy?: string; skip?: number }): Promise<NumberedRow[]> => {
    const rows = numbered((await database.records.query(table, { ...query, select, top: pageSize }, { signal })).rows);
    if (rows.every(({ rowId }, index) => rowId > (rows[index - 1]?.rowId ?? 0))) return rows;
    throw new FileMakerError('bad-reply', {
      detail: 'The server does not list records in the order of their row ids.',
    });
  };
  let last = after;
  while (!position) {
    const rows = await read({ filter: andFilters(filter, `ROWID gt ${last}`), orderBy: 'ROWID' }).catch(
      undefinedIfRefused,
    );
    if (rows?.length === 0) return;
    if (rows === undefined || (rows[0]?.rowId ?? 0) <= last) break;
    yield rows;
    last = rows.at(-1)?.rowId ?? last;
  }

  // This server cannot filter by ROWID. Pages overlap instead, and one that starts past the last row seen means that
  // deletions moved rows up: step back until it does not.
  const step = pageSize - Math.ceil(pageSize / 10);
  for (let skip = last === 0 ? 0 : (position?.skip ?? 0); ;) {
    const rows = await read({ filter, skip });
    if (skip > 0 && (rows[0]?.rowId ?? Infinity) > last) {
      skip = Math.max(0, skip - step);
      continue;
    }
    if (position) position.skip = skip;
    const fresh = rows.filter(({ rowId }) => rowId > last);
    if (fresh.length > 0) yield fresh;
    last = fresh.at(-1)?.rowId ?? last;
    if (rows.length < pageSize) return;
    skip += step;
  }
}

/** Asks for each item while the one before it is being worked on. */
export async function* readAhead<T>(items: AsyncGenerator<T>): AsyncGenerator<T> {
  for (let next = await items.next(); !next.done;) {
    const following = items.next();
    // Its failure is thrown below, or does not matter because the caller has stopped.
    following.catch(() => undefined);
    yield next.value;
    next = await following;
  }
}
