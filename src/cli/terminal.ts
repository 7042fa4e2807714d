import { stripVTControlCharacters } from 'node:util';

/** One line that cannot steer the terminal. Names, URLs and errors come from the server or from a file. */
function printable(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\p{Bidi_Control}/gu, '')
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}

export function print(lines: readonly string[]): void {
  for (const line of lines) console.log(printable(line));
}

/** To standard error, which leaves standard output to the result. */
export function warn(lines: readonly string[]): void {
  for (const line of lines) console.error(printable(line));
}
