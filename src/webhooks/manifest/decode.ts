import { FileMakerError, inputError } from '../../filemaker/errors.ts';
import { decodeAs, OLD_ENCODINGS } from './encodings.ts';
import { likelyEncodings } from './guess-encoding.ts';

export const MAX_BYTES = 10 * 1024 * 1024;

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

function unknownEncoding(bytes: Uint8Array, likely: readonly string[]): FileMakerError {
  // C3 and a continuation byte is how UTF-8 writes an accented letter.
  const hasSomeUtf8 = bytes.some((byte, at) => byte === 0xc3 && (bytes[at + 1] ?? 0) >> 6 === 2);
  const cause =
    likely.length > 0
      ? `It may be ${likely.map((encoding) => OLD_ENCODINGS[encoding]).join(' or ')}.`
      : hasSomeUtf8
        ? 'Perhaps it mixes UTF-8 with another encoding.'
        : 'It is an older one, such as Mac Roman, Windows-1251 or Shift_JIS.';
  return new FileMakerError('input', {
    message: `The file’s encoding is not UTF-8. ${cause}`,
    advice: `Save it as UTF-8, or name its encoding with --encoding ${likely[0] ?? 'NAME'}.`,
  });
}

/** Whether the file is in an old encoding, which the user may have to name. */
export function needsEncoding(bytes: Uint8Array): boolean {
  return markedEncoding(bytes) === undefined && decodeAs(bytes, 'utf-8') === undefined;
}

/** Unicode is recognised by itself, and outranks `chosen`. Of the old encodings, only a clear Windows-1252 is guessed. */
export function decodeFile(bytes: Uint8Array, chosen?: string): { text: string; notes: string[] } {
  checkSize(bytes.length);
  const marked = markedEncoding(bytes);
  const unicode = decodeAs(bytes, marked ?? 'utf-8');
  if (unicode !== undefined) {
    const isOverruled = chosen !== undefined && !chosen.startsWith('utf-') && /[^\0-\x7f]/.test(unicode);
    const note = `The file is ${(marked ?? 'utf-8').toUpperCase()}, so it was not read as ${chosen}.`;
    return { text: unicode, notes: isOverruled ? [note] : [] };
  }
  if (marked) throw inputError(`The file starts as ${marked.toUpperCase()}, but is damaged or cut off.`);

  if (chosen !== undefined) {
    const text = decodeAs(bytes, chosen);
    if (text === undefined)
      throw inputError(`The file’s encoding is not ${OLD_ENCODINGS[chosen] ?? chosen}. Choose another.`);
    return { text, notes: [] };
  }
  const likely = likelyEncodings(bytes);
  const text = likely.join() === 'windows-1252' ? decodeAs(bytes, 'windows-1252') : undefined;
  if (text === undefined) throw unknownEncoding(bytes, likely);
  return { text, notes: ['The file is not UTF-8, so it was read as Windows-1252. Check its accented letters.'] };
}
