import { inputError } from '../../filemaker/errors.ts';

export const MAX_BYTES = 10 * 1024 * 1024;

/** 0x80 to 0x9F. Node 20's own decoder reads Windows-1252 as Latin-1, which has control characters there. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

export function checkSize(bytes: number): void {
  if (bytes > MAX_BYTES) throw inputError('The file is larger than 10 MB, so it is not a file of webhooks.');
}

/** JSON starts with an ASCII character, so the zeros around it show UTF-16 even without a byte-order mark. */
function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0 && b === 0) || (c === 0 && d === 0))
    throw inputError('The file is UTF-32 or not text at all. Save it as UTF-8.');
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return a === 0xef && b === 0xbb && c === 0xbf ? 'utf-8' : undefined;
}

export function decodeFile(bytes: Uint8Array): { text: string; notes: string[] } {
  checkSize(bytes.length);
  const marked = markedEncoding(bytes);
  try {
    return { text: new TextDecoder(marked ?? 'utf-8', { fatal: true }).decode(bytes), notes: [] };
  } catch {
    if (marked) throw inputError(`The file starts as ${marked.toUpperCase()}, but is damaged or cut off.`);
  }

  const latin = new TextDecoder('latin1')
    .decode(bytes)
    .replace(/[\u0080-\u009f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  // This is how UTF-8 writes an accented letter; in Windows-1252 it would be Ã and a symbol.
  if (bytes.some((byte, at) => byte === 0xc3 && (bytes[at + 1] ?? 0) >> 6 === 2))
    throw inputError('The file mixes UTF-8 with another encoding, or is in an unknown one. Save it as UTF-8.');
  return { text: latin, notes: ['The file is not UTF-8, so it was read as Windows-1252. Check its accented letters.'] };
}
