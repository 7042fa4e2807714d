import type { Database } from '../../filemaker/client.ts';
import { encodeQueryValue, type RecordQuery } from '../../filemaker/url.ts';
import { pack, room } from '../check/url-length.ts';

/** Row ids this close together are read as one range, since a few needless records cost less than a request. */
const WIDEST_GAP = 3;

type Range = [from: number, to: number];

const condition = ([from, to]: Range): string =>
  from === to ? `ROWID eq ${from}` : `(ROWID ge ${from} and ROWID le ${to})`;

/** Filters that together cover the ascending row ids. Each fits in a URL beside the query, and finds at `most` so many. */
export function rangeFilters(
  database: Database,
  table: string,
  rowIds: readonly number[],
  beside: Partial<RecordQuery>,
): { filter: string; most: number }[] {
  const ranges: Range[] = [];
  for (const id of rowIds) {
    const last = ranges.at(-1);
    if (last && id - last[1] <= WIDEST_GAP) last[1] = id;
    else ranges.push([id, id]);
  }
  const limit = room(database, table, { ...beside, filter: `(${beside.filter ?? ''}) and ()` });
  return pack(ranges, limit, (range) => encodeQueryValue(`${condition(range)} or `).length).map((group) => ({
    filter: group.map(condition).join(' or '),
    most: group.reduce((sum, [from, to]) => sum + to - from + 1, 0),
  }));
}
