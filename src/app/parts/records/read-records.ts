import type { Database } from '../../../filemaker/client.ts';
import { FileMakerError, isRefusal } from '../../../filemaker/errors.ts';
import type { Cell } from '../../../filemaker/json.ts';
import { formatSelect, quoteName } from '../../../filemaker/names.ts';
import { PAGE_LIMIT, type Row } from '../../../filemaker/record-api.ts';
import type { RecordQuery } from '../../../filemaker/url.ts';
import { crowdsUrl, selectParts } from '../../../webhooks/check/url-length.ts';
import { matchingRowIds, MOST_ROWS_TO_SHOW } from '../../../webhooks/records/rows.ts';

export interface Sort {
  name: string;
  descending: boolean;
}

export interface PageRequest {
  table: string;
  /** Field names. ROWID is always read. */
  names: string[];
  filter: string;
  sort: Sort | undefined;
  skip: number;
  top: number;
}

export interface GridRow {
  rowId: number;
  values: Record<string, Cell>;
}

function orderOf({ name, descending }: Sort): string {
  return `${quoteName(name)} ${descending ? 'desc' : 'asc'}`;
}

/** The queries that together give a page: one, unless its names do not fit in a URL. Each has ROWID to join them by. */
export function pageQueries(database: Database, { table, names, filter, sort, skip, top }: PageRequest): RecordQuery[] {
  // Some servers refuse to sort by ROWID, and it is the order that they list in anyway.
  const isNatural = !sort || (sort.name === 'ROWID' && !sort.descending);
  const orderBy = isNatural ? undefined : orderOf(sort);
  return selectParts(database, table, formatSelect(names), `${filter} ${orderBy ?? ''}`).map((part) => ({
    select: part === '' ? 'ROWID' : `ROWID,${part}`,
    filter,
    orderBy,
    skip,
    top,
  }));
}

export async function readPage(database: Database, request: PageRequest, signal?: AbortSignal): Promise<GridRow[]> {
  const { table, filter, sort, skip, top } = request;
  if (crowdsUrl(database, table, filter)) return readByRowId(database, request, signal);
  try {
    return await readJoined(database, request, signal);
  } catch (error) {
    if (!isRefusal(error) || sort?.name !== 'ROWID' || !sort.descending) throw withTableNameAdvice(error, table);
    // Newest first, on a server that cannot sort by ROWID: count back from the end.
    const left = (await database.records.count(table, filter, { signal })) - skip;
    if (left <= 0) return [];
    const fromEnd = { sort: undefined, skip: Math.max(0, left - top), top: Math.min(top, left) };
    return (await readJoined(database, { ...request, ...fromEnd }, signal)).reverse();
  }
}

async function readJoined(database: Database, request: PageRequest, signal?: AbortSignal): Promise<GridRow[]> {
  const { records } = database;
  let joined: GridRow[] | undefined;
  for (const query of pageQueries(database, request)) {
    const rows = (await records.query(request.table, query, { signal })).rows.map(withRowId);
    const next: GridRow[] = [];
    for (const { rowId, values } of joined ?? []) {
      // A record that moved off the page between two queries is read by its key; one that was deleted is left out.
      const more =
        rows.find((row) => row.rowId === rowId) ?? (await records.get(request.table, rowId, query.select, { signal }));
      if (more) next.push({ rowId, values: { ...values, ...more.values } });
    }
    joined = joined ? next : rows;
  }
  return joined ?? [];
}

/** For a filter that leaves no room in a URL: finds the page's row ids first, then reads each record by its key. */
async function readByRowId(database: Database, request: PageRequest, signal?: AbortSignal): Promise<GridRow[]> {
  const { table, sort, skip, top } = request;
  let rowIds = await matchingRowIds(database, request, { mostRows: MOST_ROWS_TO_SHOW, signal });
  if (sort && sort.name !== 'ROWID') {
    const matching = new Set(rowIds);
    rowIds = [];
    for (let read = 0; rowIds.length < Math.min(skip + top, matching.size); read += PAGE_LIMIT) {
      const query = { orderBy: orderOf(sort), skip: read, top: PAGE_LIMIT };
      const sorted = await database.records.rowIds(table, query, { signal });
      rowIds = rowIds.concat(sorted.filter((id) => matching.has(id)));
      if (sorted.length < PAGE_LIMIT) break;
    }
  } else if (sort?.descending) rowIds.reverse();

  const rows: GridRow[] = [];
  for (const rowId of rowIds.slice(skip, skip + top)) {
    const row = await readRecord(database, { ...request, rowId }, signal);
    if (row) rows.push(row);
  }
  return rows;
}

/**
 * Reads one record by its key, since not every server can filter by ROWID. Gives `null` when there is no such record.
 */
export async function readRecord(
  database: Database,
  { table, names, rowId }: Pick<PageRequest, 'table' | 'names'> & { rowId: number },
  signal?: AbortSignal,
): Promise<GridRow | null> {
  let values: GridRow['values'] = {};
  for (const select of selectParts(database, table, formatSelect(['ROWID', ...names]))) {
    const row = await database.records.get(table, rowId, select, { signal }).catch((error: unknown) => {
      throw withTableNameAdvice(error, table);
    });
    if (!row) return null;
    values = { ...values, ...row.values };
  }
  return { rowId, values };
}

function withRowId({ rowId, values }: Row): GridRow {
  if (rowId === undefined) throw new FileMakerError('bad-reply', { detail: 'A record came without its ROWID.' });
  return { rowId, values };
}

function withTableNameAdvice(error: unknown, table: string): unknown {
  if (!isRefusal(error) || !/[?~]/.test(table)) return error;
  return error.withMessage({
    message: 'FileMaker cannot query a table with ? or ~ in its name.',
    advice: 'Rename the table occurrence, or add another with a plain name, in Manage Database.',
  });
}
