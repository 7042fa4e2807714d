import type { Alert } from './alert.ts';

const ZERO_WIDTH_SPACE = '\u200b';
const LONGEST_TITLE = 200;
const LONGEST_LINE = 400;

/** The start of what chat and mail programs act on: `@name`, `<!channel>`, `<a href`, `](url)`, `://host`, `www.`. */
const MARKUP = /@(?=\S)|<(?=[!@#/\p{L}])|\](?=\()|:(?=\/\/\w)|\bwww(?=\.)|\bmailto(?=:)/giu;

/** Half an emoji makes some services refuse the whole message, so a cut drops it. */
export function shorten(text: string, longest: number): string {
  return text.length <= longest ? text : `${text.slice(0, longest - 1).replace(/\p{Surrogate}$/u, '')}…`;
}

/** One line that reads as it was written, but mentions nobody and links nowhere. */
function plainLine(text: string, longest: number): string {
  const line = text
    .replace(/\p{Bidi_Control}/gu, '')
    .replace(/\p{Surrogate}/gu, '\ufffd')
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .replace(MARKUP, `$&${ZERO_WIDTH_SPACE}`);
  return shorten(line, longest);
}

/** An alert's words, safe for any target. They quote names and errors that other people wrote. */
export function plainText({ title, lines }: Alert): { title: string; lines: string[]; text: string } {
  const plain = { title: plainLine(title, LONGEST_TITLE), lines: lines.map((line) => plainLine(line, LONGEST_LINE)) };
  return { ...plain, text: [plain.title, ...plain.lines].join('\n') };
}
