import { inputError } from '../../filemaker/errors.ts';

/** The encodings that the page offers, by their standard names. The command takes any that `TextDecoder` knows. */
export const OLD_ENCODINGS: Record<string, string> = {
  'windows-1252': 'Western (Windows-1252)',
  macintosh: 'Western (Mac Roman)',
  'windows-1250': 'Central European (Windows-1250)',
  'windows-1251': 'Cyrillic (Windows-1251)',
  'windows-1253': 'Greek (Windows-1253)',
  'windows-1254': 'Turkish (Windows-1254)',
  'windows-1255': 'Hebrew (Windows-1255)',
  'windows-1256': 'Arabic (Windows-1256)',
  'windows-1257': 'Baltic (Windows-1257)',
  shift_jis: 'Japanese (Shift_JIS)',
  'euc-jp': 'Japanese (EUC-JP)',
  gb18030: 'Simplified Chinese (GB18030)',
  big5: 'Traditional Chinese (Big5)',
  'euc-kr': 'Korean (EUC-KR)',
};

/** Common names that the standard lacks, without their punctuation. */
const ALIASES = new Map([
  ['macroman', 'macintosh'],
  ['macosroman', 'macintosh'],
  ['shiftjis', 'shift_jis'],
  ['cp932', 'shift_jis'],
]);

/** Gives the standard name of an encoding that the user typed. */
export function parseEncoding(text: string): string {
  const bare = text.toLowerCase().replace(/[\s_-]/g, '');
  const codePage = /^(?:windows|win|cp)?(125\d)$/.exec(bare)?.[1];
  try {
    return new TextDecoder(ALIASES.get(bare) ?? (codePage ? `windows-${codePage}` : text)).encoding;
  } catch {
    throw inputError(`That encoding is not known. Try one of ${Object.keys(OLD_ENCODINGS).join(', ')}.`);
  }
}

/** 0x80 to 0x9F. Node 20's own decoder reads Windows-1252 as Latin-1, which has control characters there. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** Gives `undefined` if the bytes cannot be text in that encoding. */
export function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
  if (encoding.startsWith('utf-')) return text;
  if (encoding === 'windows-1252')
    text = text.replace(/[\u0080-\u009f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  // A byte that the encoding does not define comes out as a control character.
  return /[\u0080-\u009f]/.test(text) ? undefined : text;
}

/** A name from the file, read in this encoding, by which the user can tell the right one. Other values may be secret. */
export function sampleIn(bytes: Uint8Array, encoding: string): string | undefined {
  const names = decodeAs(bytes, encoding)?.match(
    /(?<=["'](?:name|table|tableName|select)["']\s{0,9}:[\s[]{0,99}["'])[^"\n]{1,200}/gi,
  );
  return names?.find((name) => /[^ -~]/.test(name))?.slice(0, 30);
}
