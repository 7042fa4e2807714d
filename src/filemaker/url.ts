/** The usual limit of web servers is 8 KB for the whole request line; this leaves room for the path's prefix. */
export const URL_LIMIT = 7600;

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

/** Literal parentheses in a path would read as a record's key. */
export function encodeSegment(name: string): string {
  return encode(name)
    .replace(/%(?:24|2C|3A)/g, decodeURIComponent)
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
