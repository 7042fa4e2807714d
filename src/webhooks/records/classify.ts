import type { Database } from '../../filemaker/client.ts';
import { PAGE_LIMIT } from '../../filemaker/record-api.ts';
import { crowdsUrl, rowIdFilters } from '../check/url-length.ts';
import { andFilters, undefinedIfRefused } from '../reading/scan.ts';
import { scanRowIds, type RowQuery } from './rows.ts';

export interface ClassifiedRows {
  matching: number[];
  /** These exist, but do not match the filter. */
  outside: number[];
  missing: number[];
  /** Set when the server could not apply the filter or query the table. What is unknown then counts as matching. */
  unchecked?: true;
}

/** Up to this many lookups are always preferred to a scan of the table. */
const FEW_LOOKUPS = 20;
/** How many rows are tried by key before a search that found none is believed. */
const SAMPLE = 20;

/** Sorts row ids into those that match a filter, those that do not, and those without a record. */
export async function classifyRows(
  database: Database,
  { table, filter }: RowQuery,
  rowIds: readonly number[],
  signal?: AbortSignal,
): Promise<ClassifiedRows> {
  if (rowIds.length === 0) return { matching: [], outside: [], missing: [] };
  const highest = rowIds.reduce((a, b) => Math.max(a, b), 0);
  const pagesToScan = highest / PAGE_LIMIT;
  let canLookUp = true;

  /** The wanted rows that match, perhaps among others. Gives `undefined` if the server refuses. */
  const search = async (ids: readonly number[], condition: string): Promise<Set<number> | undefined> => {
    const query = { table, filter: condition };
    if (canLookUp && !crowdsUrl(database, table, condition)) {
      const lookups = rowIdFilters(database, table, ids, { filter: condition });
      const found =
        lookups.length <= Math.max(FEW_LOOKUPS, pagesToScan) && (await lookUp(database, query, lookups, signal));
      if (found) return found;
    }
    // For a few rows of a large table, asking for each by its key is less work.
    if (condition === '' && ids.length < pagesToScan) return undefined;
    return scanUpTo(database, query, highest, signal).catch(undefinedIfRefused);
  };

  const found = await search(rowIds, '');
  let present = rowIds.filter((id) => found?.has(id));
  if (present.length === 0) {
    // A server may answer a filter on ROWID with no rows and no error. The lookup by key works on every table.
    canLookUp = false;
    let existing = found ? await existingByKey(database, table, rowIds.slice(0, SAMPLE), signal) : undefined;
    if (existing?.length !== 0) existing = await existingByKey(database, table, rowIds, signal);
    if (!existing) return { matching: [...rowIds], outside: [], missing: [], unchecked: true };
    present = existing;
  }

  const exists = new Set(present);
  const matches = filter.trim() === '' || present.length === 0 ? exists : await search(present, filter);
  return {
    matching: present.filter((id) => matches?.has(id) ?? true),
    outside: present.filter((id) => matches?.has(id) === false),
    missing: rowIds.filter((id) => !exists.has(id)),
    ...(!matches && { unchecked: true }),
  };
}

async function lookUp(
  database: Database,
  { table, filter }: RowQuery,
  lookups: ReturnType<typeof rowIdFilters>,
  signal: AbortSignal | undefined,
): Promise<Set<number> | undefined> {
  const found = new Set<number>();
  for (const lookup of lookups) {
    const query = { filter: andFilters(filter, lookup.filter), top: lookup.rowIds.length };
    const page = await database.records.rowIds(table, query, { signal }).catch(undefinedIfRefused);
    if (!page || page.some((id) => !lookup.rowIds.includes(id))) return undefined;
    for (const id of page) found.add(id);
  }
  return found;
}

async function scanUpTo(
  database: Database,
  query: RowQuery,
  highest: number,
  signal: AbortSignal | undefined,
): Promise<Set<number>> {
  const found = new Set<number>();
  for await (const page of scanRowIds(database, query, { signal })) {
    for (const id of page) found.add(id);
    if ((page.at(-1) ?? 0) >= highest) break;
  }
  return found;
}

/** Gives `undefined` if the table cannot be queried. */
async function existingByKey(
  database: Database,
  table: string,
  rowIds: readonly number[],
  signal: AbortSignal | undefined,
): Promise<number[] | undefined> {
  const existing: number[] = [];
  for (const id of rowIds) {
    const exists = await database.records.get(table, id, 'ROWID', { signal }).then(Boolean, undefinedIfRefused);
    if (exists === undefined) return undefined;
    if (exists) existing.push(id);
  }
  return existing;
}
