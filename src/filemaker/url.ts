import { decodeLeniently } from './address.ts';

/**
 * The longest path and query below the OData root. IIS answers a query of over 2,048 characters with a bare 404, so a
 * whole URL stays under 2,000: this leaves room for `/otto/fmi/odata/v4` and the longest origin that DNS allows (267).
 */
export const URL_LIMIT = 1700;

export interface RecordQuery {
  /** Quoted names, as in a webhook. Never empty: whole rows can take a minute. */
  select: string;
  top: number;
  filter?: string;
  orderBy?: string;
  skip?: number;
  count?: boolean;
}

function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'));
}

/** FileMaker ignores `%24top` and refuses `%2C` and `%3A`, so these stay literal. */
export function encodeQueryValue(text: string): string {
  // Browsers encode the apostrophe on their own; doing it here keeps the measured length true.
  return encode(text)
    .replace(/%(?:24|2C|3A|2F)/g, decodeURIComponent)
    .replaceAll("'", '%27');
}

/** Literal parentheses in a path would read as a record's key, and one host refuses a literal `~`. */
export function encodeSegment(name: string): string {
  return encode(name)
    .replace(/%(?:24|2C|3A)/g, decodeURIComponent)
    .replaceAll('~', '%7E')
    .replaceAll('(', '%28')
    .replaceAll(')', '%29');
}

export function queryString(query: Partial<RecordQuery>): string {
  const options = {
    $select: query.select,
    $filter: query.filter?.trim(),
    $orderby: query.orderBy,
    $top: query.top,
    $skip: query.skip || undefined,
    $count: query.count || undefined,
  };
  return Object.entries(options)
    .filter(([, value]) => value !== undefined && value !== '')
    .map(([name, value]) => `${name}=${encodeQueryValue(String(value))}`)
    .join('&');
}

/**
 * The query for the rows after those read. A next link is never sent as it came: it names the server's own idea of its
 * host, can be longer than our query, and can hold a `%3A` that the same server refuses. Only a link with a
 * `$skiptoken` says something that we do not know, and its query is encoded afresh.
 */
export function nextPageQuery(link: string, query: RecordQuery, rowsRead: number): string {
  const pairs = link.slice(link.indexOf('?') + 1).split('&');
  if (!pairs.some((pair) => /^(?:\$|%24)skiptoken=/.test(pair)))
    return queryString({ ...query, skip: (query.skip ?? 0) + rowsRead, top: query.top - rowsRead, count: false });
  return pairs.map((pair) => pair.replace(/[^=]+/g, (text) => encodeQueryValue(decodeLeniently(text)))).join('&');
}
