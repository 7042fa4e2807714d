// JSON that people copy from guides and programs is often a Python or JavaScript literal: Claris's own guide prints
// `True`. This rewrites what has only one possible meaning, and leaves the rest for the parser to refuse.

/** What may surround the JSON, as group 1 and 3. It is replaced by spaces, which keeps the line and column numbers. */
const WRAPPERS = [
  // A Markdown fence.
  /^(\s*```\w*)([^]*)(```\s*)$/,
  // The request line and headers above an HTTP body.
  /^(\s*POST [^\n]*\n(?:[ \t]*[\w-]+:[^\n]*\n)*)([^]*)()$/,
  // An assignment in a program.
  /^(\s*(?:(?:export )?(?:const|let|var) )?[\w$.]+\s*=)(\s*[{[][^]*)()$/,
  /^()([^]*[}\]])(;\s*)$/,
];

/** A curl command's body in single quotes, within which the shell writes a quote as '\''. */
const CURL_BODY = /^(\s*curl\s[^]*?\s(?:-d|--data(?:-raw|-binary)?|--json)[\s=]+')([^']*(?:'\\''[^']*)*)('[^]*)$/;

const TOKEN = new RegExp(
  [
    /"[^"\\]*(?:\\.[^"\\]*)*"?/,
    /'[^'\\\r\n]*(?:\\.[^'\\\r\n]*)*'?/,
    /[“„”][^“”"\\\r\n]*(?:\\.[^“”"\\\r\n]*)*[”“"]|‘[^‘’\r\n]*’/,
    /(?:\/\/|#)[^\r\n\v\u2028\u2029]*|\/\*[^]*?(?:\*\/|$)/,
    /[\w$]+(?:[ \t]*:)?/,
    // Web pages indent with no-break spaces, and FileMaker ends lines with vertical tabs.
    /[^\S\r\n\t ]|\u200b/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

const CONSTANTS = new Map([
  ['true', 'true'],
  ['false', 'false'],
  ['null', 'null'],
  ['none', 'null'],
  ['undefined', 'null'],
]);

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** Python and JavaScript also write \' and \xE9. */
function toJsonEscape(escape: string): string {
  if (escape === '"') return '\\"';
  return escape === "\\'" ? "'" : escape.replace(/^\\x/, '\\u00');
}

/**
 * A word processor that curls quotes also changes those inside a value, and its dashes and dots. Where it may have, the
 * value cannot be told from what was meant, and the token stays for the parser to refuse.
 */
function straighten(token: string): string {
  const inside = token.slice(1, -1).replace(/\\[“”„]/g, '\\"');
  if (/[‘’‚“”„–—…\u00a0]/.test(inside)) return token;
  return rewrite(token.startsWith('‘') ? `'${inside.replaceAll("'", "\\'")}'` : `"${inside}"`);
}

function rewrite(token: string): string {
  const first = token.charAt(0);
  if (first === '"') return token.replace(/\\(?:x[\da-f]{2}|[^x])/gi, toJsonEscape);
  if (first === "'") {
    const isClosed = token.length > 1 && token.endsWith("'");
    const inside = token.slice(1, isClosed ? -1 : undefined).replace(/\\(?:x[\da-f]{2}|[^x])|"/gi, toJsonEscape);
    return isClosed ? `"${inside}"` : `"${inside}`;
  }
  if (/[‘“„”]/.test(first)) return straighten(token);
  if (first === '/') return token;
  if (first === '#') return blank(token);
  if (/[\s\u200b]/.test(first)) return /[\v\u2028\u2029]/.test(first) ? '\n' : ' ';
  if (token.endsWith(':')) return `"${token.slice(0, -1).trim()}":`;
  return CONSTANTS.get(token.toLowerCase()) ?? token;
}

function unwrap(written: string): string {
  let text = written;
  for (const wrapper of [...WRAPPERS, CURL_BODY]) {
    const [, before, inside = '', after = ''] = wrapper.exec(text) ?? [];
    if (before !== undefined)
      text = blank(before) + (wrapper === CURL_BODY ? inside.replaceAll("'\\''", "'") : inside) + blank(after);
  }
  return text;
}

/** Gives JSON with comments, and the way from an offset in it back to the offset in what was written. */
export function toStrictJson(written: string): { text: string; originalOffset: (offset: number) => number } {
  /** After each token whose length changed: where it ends in the result, and how much the text has grown by then. */
  const changes: { end: number; growth: number }[] = [];
  let growth = 0;
  const text = unwrap(written).replace(TOKEN, (token: string, offset: number) => {
    const rewritten = rewrite(token);
    if (rewritten.length === token.length) return rewritten;
    growth += rewritten.length - token.length;
    changes.push({ end: offset + token.length + growth, growth });
    return rewritten;
  });
  return { text, originalOffset: (offset) => offset - (changes.findLast(({ end }) => end <= offset)?.growth ?? 0) };
}
