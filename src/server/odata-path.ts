// The path is forwarded as it came, so it must be harmless however often the web server in front of FileMaker decodes
// it, and whether or not that server reads `\` as `/` or drops `;…`. nginx/http.conf holds the same rules.

/** `%`, encoded any number of times. */
const percent = '%(?:25)*';
const slash = `(?:/|${percent}(?:2f|5c))`;
const dot = `(?:\\.|${percent}2e)`;
/** Spaces and control characters, which some servers trim. */
const blank = `(?:\\+|${percent}(?:20|[01][0-9a-f]))`;
const segmentEnd = `(?:${slash}|;|${percent}(?:3b|3f|23|00)|$)`;

const escapes = new RegExp(
  [
    `${slash}${blank}*${dot}(?:${blank}*${dot}|${blank}*${segmentEnd})`,
    '[\\\\#]',
    '%(?![0-9a-f]{2})',
    '%[01][0-9a-f]',
    // Ways to spell a dot that no client uses: an escape whose own digits are escaped, %uXXXX and overlong UTF-8.
    `%25(?:25)*[0-9a-f]?${percent}(?:3[0-9]|[46][1-6])`,
    `${percent}(?:u[0-9a-f]{4}|c[01]%|e0${percent}[89]|f0${percent}8)`,
  ].join('|'),
  'i',
);

/** Whether the proxy handles this request, which may mean refusing it. */
export function isForProxy(url: string): boolean {
  return /^\/(?:fmi|otto)\//.test(url);
}

/** Whether a raw request target stays inside the OData API. The query is not checked: `..` is ordinary text there. */
export function isODataPath(url: string): boolean {
  const [path = ''] = url.split('?', 1);
  return /^(?:\/otto)?\/fmi\/odata\//.test(path) && !escapes.test(path);
}
