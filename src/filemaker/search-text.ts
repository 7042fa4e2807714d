const PLAIN_LETTERS: Partial<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};

/**
 * Text as every search box compares it: without case, accents or typographic punctuation. FileMaker turns typed quotes
 * into curly ones by default, so a name often holds characters that are not on the keyboard.
 */
export function searchKey(text: string): string {
  if (!/[^ -~]|`/.test(text)) return text.toLowerCase();
  return text
    .replace(/[‘’‚‛ʼ′´`]/g, "'")
    .replace(/[“”„‟″«»]/g, '"')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|\p{Cf}/gu, '')
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

/** Gives a test of whether a text holds every word of the query. */
export function matcherFor(query: string): (text: string) => boolean {
  const words = searchKey(query).split(/\s+/);
  return (text) => {
    const key = searchKey(text);
    return words.every((word) => key.includes(word));
  };
}
