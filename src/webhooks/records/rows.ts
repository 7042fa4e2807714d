import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import { PAGE_LIMIT } from '../../filemaker/record-api.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { rowIdFilters } from '../check/url-length.ts';

type RowQuery = Pick<WebhookSpec, 'table' | 'filter'>;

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
  { table, filter }: RowQuery,
  { after = 0, pageSize = PAGE_LIMIT, signal }: { after?: number; pageSize?: number; signal?: AbortSignal } = {},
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

export interface ClassifiedRows {
  matching: number[];
  /** These exist, but do not match the filter. */
  outside: number[];
  missing: number[];
}

/** Where the server cannot apply the filter, every record that exists counts as matching; where it cannot query the table, all do. */
export async function classifyRows(
  database: Database,
  query: RowQuery,
  rowIds: readonly number[],
  signal?: AbortSignal,
): Promise<ClassifiedRows> {
  const { table, filter } = query;
  const lookUp = async (ids: readonly number[], condition: string): Promise<Set<number> | undefined> => {
    const hits = new Set<number>();
    for (const { rowIds: batch, filter: byId } of rowIdFilters(database, table, ids, { filter: condition })) {
      const lookup = { filter: andFilters(condition, byId), top: batch.length };
      const page = await database.records.rowIds(table, lookup, { signal }).catch(undefinedIfRefused);
      if (!page || page.some((id) => !batch.includes(id))) return undefined;
      for (const id of page) hits.add(id);
    }
    return hits;
  };
  const scan = async (): Promise<Set<number>> => {
    const wanted = new Set(rowIds);
    const highest = rowIds.reduce((a, b) => Math.max(a, b), 0);
    const hits = new Set<number>();
    for await (const page of scanRowIds(database, query, { signal })) {
      for (const id of page) if (wanted.has(id)) hits.add(id);
      if ((page.at(-1) ?? 0) >= highest) break;
    }
    return hits;
  };

  // "No such row" is taken only from the lookup by key, which works on every table.
  const existing = (await lookUp(rowIds, '')) ?? new Set();
  const canFilterByRowId = existing.size > 0;
  for (const id of canFilterByRowId ? [] : rowIds) {
    const exists = await database.records.get(table, id, 'ROWID', { signal }).then(Boolean, undefinedIfRefused);
    if (exists === undefined) return { matching: [...rowIds], outside: [], missing: [] };
    if (exists) existing.add(id);
  }
  const present = rowIds.filter((id) => existing.has(id));
  let matches: Set<number> | undefined;
  if (filter.trim() !== '' && present.length > 0) {
    matches = await (canFilterByRowId ? lookUp(present, filter) : scan().catch(undefinedIfRefused));
  }
  return {
    matching: present.filter((id) => matches?.has(id) ?? true),
    outside: present.filter((id) => matches?.has(id) === false),
    missing: rowIds.filter((id) => !existing.has(id)),
  };
}
