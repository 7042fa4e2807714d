// A file in an old encoding does not say which one, and most bytes are valid in all of them. So each reading is judged
// by whether its words could be spelt that way. The rules are strict: a refusal costs one choice, a wrong guess a name.
import { decodeAs } from './encodings.ts';

/** The accented letters of German, French, Spanish, Portuguese, Italian, Dutch, Swedish, and Danish and Norwegian. */
const WESTERN_ALPHABETS = ['äöüßé', 'àâçéèêëîïôùûüœ', 'áéíñóúü', 'áàâãçéêíóôõú', 'àèéìòù', 'éëïöü', 'åäöé', 'åæøé'];

const NOT_WESTERN = [
  // A symbol that names do not use.
  /[^\0-\x7f\p{L}\u00a0€£§©®™°«»¿¡‘’“”„–—…]/u,
  // A capital after a small letter, or three accents in a row.
  /\p{Ll}(?![A-Z])\p{Lu}|(?:(?![A-Za-z])\p{L}){3}/u,
  // A word of accented letters only, except the French à.
  /(?<!\p{L})(?!à(?!\p{L}))(?:(?![A-Za-z])\p{L})+(?!\p{L})/u,
  // A symbol inside a word, or on the wrong side of one.
  /[€£§©®™°»”…]\p{L}|\p{L}[£§«¿¡„‘]|\p{L}[–—“]\p{Ll}/u,
  // An apostrophe, except in English endings and after a French or Italian article.
  /(?<!(?<!\p{L})(?:[cdjlmnost]|qu|un|[dn]ell))’(?!(?:s|t|d|m|ll|re|ve)?(?!\p{L}))/iu,
  // A letter where its languages never put it. These are what other letters turn into in the wrong encoding.
  /ç(?![aouãõáóôúû])|õ(?!e)|ñ(?![aeiouáéíóú])|œ(?![iud])|è[aeiouy]|[ìòù]\p{L}|(?<!\p{L})[ëïîñ](?!l)/iu,
  /(?<!\p{L})(?:pa|par|lu)’s|(?<!pa|par|lu)ís(?!\p{L})/iu,
];

/** Central European and Baltic letters turn into Western ones in Windows-1252, but seldom where those belong. */
const FROM_FURTHER_EAST = [
  /(?<!ff|cio|\P{L}t|\P{L})è(?!(?:[bcdfglmnqrstvz]{1,2}|ch|qu|gu)[eé]|s(?!\p{L}))/iu,
  /(?<![ds])ì|(?<!o|pi|gi|men|virt)ù|(?<![cdlmrtui])ò|à\p{L}|ã(?![oe])/iu,
  /â(?![bcglmnt])|ê(?![lmnstv]|ch)|iê(?!n)|(?<![oa]|\P{L})î|(?<!o|[bf][lr])û(?!r)/iu,
  /(?<![aeiou])ë|(?:æ|(?<![js])ø)(?!\p{L})|[æø][aou]/iu,
];

function looksWestern(text: string): boolean {
  const letters = [...new Set(text.toLowerCase().match(/(?![a-z])\p{L}/gu))];
  const isOneLanguage = WESTERN_ALPHABETS.some((alphabet) => letters.every((letter) => alphabet.includes(letter)));
  return isOneLanguage && !NOT_WESTERN.some((pattern) => pattern.test(text));
}

const LOOKS_RIGHT: Record<string, (text: string) => boolean> = {
  'windows-1252': (text) => looksWestern(text) && !FROM_FURTHER_EAST.some((pattern) => pattern.test(text)),
  macintosh: looksWestern,
  'windows-1251': (text) =>
    /[а-я]{3}/i.test(text) && !/[а-я][a-z]|[a-z][а-я]|[^\0-\x7fа-яёіїєґ\u00a0№«»“”’–—…]/i.test(text),
  shift_jis: (text) => /[\u3040-\u30ff\u4e00-\u9fff]{2}/.test(text) && !/[a-z][\u4e00-\u9fff][a-z]/.test(text),
};

/** The common old encodings in which the file reads as real words. */
export function likelyEncodings(bytes: Uint8Array): string[] {
  return Object.entries(LOOKS_RIGHT).flatMap(([encoding, looksRight]) => {
    const text = decodeAs(bytes, encoding);
    return text !== undefined && looksRight(text) ? [encoding] : [];
  });
}
