import type { Database } from '../../filemaker/client.ts';
import { parseSelect } from '../../filemaker/names.ts';
import { encodeQueryValue, URL_LIMIT, type RecordQuery } from '../../filemaker/url.ts';

function room(database: Database, table: string, query: Partial<RecordQuery>): number {
  return URL_LIMIT - database.records.path(table, { select: 'ROWID', top: 1, ...query }).length;
}

export function fitsUrl(database: Database, table: string, query: Partial<RecordQuery>): boolean {
  return room(database, table, query) >= 0;
}

/** Cuts a select into lists that each fit in a URL beside the filter. One that fits stays exactly as written. */
export function selectParts(database: Database, table: string, select: string, filter = ''): string[] {
  if (fitsUrl(database, table, { select, filter })) return [select];
  const limit = room(database, table, { filter });
  const parts: string[][] = [];
  let used = Infinity;
  for (const { text } of parseSelect(select)) {
    const length = encodeQueryValue(text).length + 1;
    if (used + length > limit) {
      parts.push([]);
      used = 0;
    }
    parts.at(-1)?.push(text);
    used += length;
  }
  return parts.map((part) => part.join(','));
}
