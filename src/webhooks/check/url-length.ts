import type { Database } from '../../filemaker/client.ts';
import { parseSelect } from '../../filemaker/names.ts';
import { encodeQueryValue, type RecordQuery } from '../../filemaker/url.ts';

/** Kept free for what callers add to a query that fits: paging, a count, ROWID in the select, an order, a record's key. */
const HEADROOM = 80;
const ROOM_FOR_FIELDS = 400;

/** How many more characters the query's URL could take. */
export function room(database: Database, table: string, query: Partial<RecordQuery>): number {
  return database.records.room(table, { select: 'ROWID', top: 1, ...query }) - HEADROOM;
}

export function fitsUrl(database: Database, table: string, query: Partial<RecordQuery>): boolean {
  return room(database, table, query) >= 0;
}

/** Whether a filter leaves too little of a URL for fields and an order, so that its records must be read by row id. */
export function crowdsUrl(database: Database, table: string, filter: string): boolean {
  return filter.trim() !== '' && room(database, table, { filter }) < ROOM_FOR_FIELDS;
}

/** Cuts a select into lists that each fit in a URL beside the filter. One that fits stays exactly as written. */
export function selectParts(database: Database, table: string, select: string, filter = ''): string[] {
  if (fitsUrl(database, table, { select, filter })) return [select];
  const names = parseSelect(select).map(({ text }) => text);
  const parts = pack(names, room(database, table, { filter }), (name) => encodeQueryValue(name).length + 1);
  return parts.map((part) => part.join(','));
}

/** Cuts row ids into groups, each with a filter that finds just those rows and fits in a URL beside the given query. */
export function rowIdFilters(
  database: Database,
  table: string,
  rowIds: readonly number[],
  beside: Partial<RecordQuery> = {},
): { rowIds: number[]; filter: string }[] {
  const term = (id: number): string => `ROWID eq ${id}`;
  const limit = room(database, table, { ...beside, filter: `(${beside.filter ?? ''}) and ()` });
  const groups = pack(rowIds, limit, (id) => encodeQueryValue(`${term(id)} or `).length);
  return groups.map((group) => ({ rowIds: group, filter: group.map(term).join(' or ') }));
}

/** Groups items in their order, so that each group's lengths add up to at most the limit. No group is empty. */
export function pack<T>(items: readonly T[], limit: number, lengthOf: (item: T) => number): T[][] {
  const groups: T[][] = [];
  let used = Infinity;
  for (const item of items) {
    const length = lengthOf(item);
    if (used + length > limit) {
      groups.push([]);
      used = 0;
    }
    groups.at(-1)?.push(item);
    used += length;
  }
  return groups;
}
