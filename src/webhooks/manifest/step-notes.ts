// Notes and problems that direct and relayed steps share.

const placeholderList = (names: readonly string[]): string => names.map((name) => `\${${name}}`).join(', ');
const hostOf = (url: string): string => (URL.canParse(url) ? new URL(url).host : '');

type Holder = 'server' | 'relay';

/** Says which secrets go to the URL `after`: those that were given a value, and those that keep the stored one. */
export function placeholderNotes(use: {
  given: string[];
  kept: string[];
  holder: Holder;
  before: string | undefined;
  after: string;
}): string[] {
  const { given, kept, holder, before, after } = use;
  const moved =
    before !== undefined && hostOf(before) !== hostOf(after) ? ', and sends it to another host than before' : '';
  return [
    ...(given.length > 0 ? [`Sends the value of ${placeholderList(given)} to this URL.`] : []),
    ...(kept.length > 0 ? [`Keeps the ${holder}’s value for ${placeholderList(kept)}${moved}.`] : []),
  ];
}

export function missingValuesProblem(names: readonly string[], holder: Holder): string {
  return `${placeholderList(names)} ${names.length > 1 ? 'have' : 'has'} no value, and there is none on the ${holder} to keep.`;
}

/** Pasted text brings these along. In a masked value nobody would ever see one. */
export function invisibleNotes(texts: {
  name?: string;
  key?: string;
  filter: string;
  headers?: Record<string, string>;
}): string[] {
  const headers = Object.entries(texts.headers ?? {}).map(([name, value]) => [`The header ${name}`, value]);
  return [['The name', texts.name], ['The key', texts.key], ['The filter', texts.filter], ...headers].flatMap(
    ([what, text = '']) =>
      /(?![\t\r\n])[\p{Cc}\u00a0\u200b\u202f\ufeff]/u.test(text)
        ? [`${what} holds a no-break space or an invisible character.`]
        : [],
  );
}
