import type { Database } from '../../../filemaker/client.ts';
import { FileMakerError, inputError, isRefusal } from '../../../filemaker/errors.ts';
import { filterFields } from '../../../filemaker/filter/lint.ts';
import type { Cell } from '../../../filemaker/json.ts';
import { formatSelect, quoteName } from '../../../filemaker/names.ts';
import type { Row } from '../../../filemaker/record-api.ts';
import type { RecordQuery } from '../../../filemaker/url.ts';
import { fitsUrl, selectParts } from '../../../webhooks/check/url-length.ts';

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

/** The queries that together give a page: one, unless its names do not fit in a URL. Each has ROWID to join them by. */
export function pageQueries(database: Database, { table, names, filter, sort, skip, top }: PageRequest): RecordQuery[] {
  // Some servers refuse to sort by ROWID, and it is the order that they list in anyway.
  const isNatural = !sort || (sort.name === 'ROWID' && !sort.descending);
  const orderBy = isNatural ? undefined : `${quoteName(sort.name)} ${sort.descending ? 'desc' : 'asc'}`;
  // A dotted name can match no rows when it is both selected and filtered, so it must not decide which rows there are.
  const dotted = new Set(filterFields(filter).flatMap((name) => (name.includes('.') ? [name.toLowerCase()] : [])));
  const isApart = (name: string): boolean => dotted.has(name.toLowerCase());
  const parts = (some: string[]): string[] =>
    selectParts(database, table, formatSelect(some), `${filter} ${orderBy ?? ''}`);
  const apart = names.filter(isApart);
  return [...parts(names.filter((name) => !isApart(name))), ...(apart.length > 0 ? parts(apart) : [])].map((part) => ({
    select: part === '' ? 'ROWID' : `ROWID,${part}`,
    filter,
    orderBy,
    skip,
    top,
  }));
}

export async function readPage(database: Database, request: PageRequest, signal?: AbortSignal): Promise<GridRow[]> {
  const { table, filter, sort, skip, top } = request;
  if (!fitsUrl(database, table, { filter })) {
    throw inputError('The filter is too long for a URL, which some servers limit to 2,000 characters. Shorten it.');
  }
  try {
    return await readJoined(database, request, signal);
  } catch (error) {
    if (!isRefusal(error) || sort?.name !== 'ROWID' || !sort.descending) throw explained(error, table);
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

/** By key, since not every server can filter by ROWID. Gives `null` when there is no such record. */
export async function readRecord(
  database: Database,
  { table, names, rowId }: Pick<PageRequest, 'table' | 'names'> & { rowId: number },
  signal?: AbortSignal,
): Promise<GridRow | null> {
  let values: GridRow['values'] = {};
  for (const select of selectParts(database, table, formatSelect(['ROWID', ...names]))) {
    const row = await database.records.get(table, rowId, select, { signal }).catch((error: unknown) => {
      throw explained(error, table);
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

function explained(error: unknown, table: string): unknown {
  if (!isRefusal(error) || !/[?~]/.test(table)) return error;
  return error.withMessage({
    message: 'FileMaker cannot query a table with ? or ~ in its name.',
    advice: 'Rename the table occurrence, or add another with a plain name, in Manage Database.',
  });
}
