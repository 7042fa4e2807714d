import { MASK } from './secrets.ts';

export interface UrlPart {
  text: string;
  /** Where a secret stands: `user`, `password`, `path`, or `?` and the name of a parameter. */
  slot?: string;
}

const HARMLESS_PARAMETER =
  /^(?:v|version|api-version|env|environment|source|type|format|event|action|mode|table|database|db|lang)$/i;
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;

/** Slack, Make, n8n and their like put the secret in the path. Words seldom mix letters and digits as tokens do. */
function looksRandom(segment: string): boolean {
  const switches = segment.match(/[A-Za-z]\d|\d[A-Za-z]|[a-z][A-Z]/g)?.length ?? 0;
  return UUID.test(segment) || /[A-Za-z\d]{24}/.test(segment) || (segment.length >= 16 && switches >= 3);
}

/** A raw `/`, `?` or `#` in a password breaks the URL, and the password is a secret all the same. */
export function splitLogin(url: string): { scheme: string; login: string | undefined; rest: string } {
  const [, scheme = '', login, rest = ''] =
    /^(\s*[a-z]+:\/\/)(?:([^/?#]*|[^/?#:@[]*:(?!\d*[/?#]).*)@)?(.*)$/is.exec(url) ??
    /^()(?:([^/?#]*)@)?(.*)$/s.exec(url) ??
    [];
  return { scheme, login, rest };
}

function loginParts(login: string): UrlPart[] {
  const [, user = '', password = ''] = /^([^:]*):?(.*)$/s.exec(login) ?? [];
  // The user name is itself the token if there is no password, or only GitHub's dummy one.
  const isToken = password === '' || password === 'x-oauth-basic' || looksRandom(user);
  return [
    { text: user, ...(isToken && { slot: 'user' }) },
    { text: login.includes(':') ? ':' : '' },
    { text: password, slot: 'password' },
  ];
}

function pathParts(path: string): UrlPart[] {
  // Zapier's tokens are too short to tell from words.
  const zapierEnd = /^\/hooks\/catch\/\d+\//.exec(path)?.[0].length;
  return [...path.matchAll(/\/|[^/]+/g)].map(({ 0: text, index }) =>
    index === zapierEnd || looksRandom(text) ? { text, slot: 'path' } : { text },
  );
}

/** As with headers, a parameter counts as a secret unless it is known not to be one. */
function queryParts(query: string): UrlPart[] {
  return query.split(/(^\?|[&#])/).flatMap((pair): UrlPart[] => {
    const [, name, value = ''] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined) return [looksRandom(pair) ? { text: pair, slot: '?' } : { text: pair }];
    const isHarmless = HARMLESS_PARAMETER.test(name) && !looksRandom(value);
    return [{ text: `${name}=` }, isHarmless ? { text: value } : { text: value, slot: `?${name}` }];
  });
}

/** The parts, joined, are the URL again. Any text is taken, since FileMaker stores any. */
export function splitUrl(url: string): UrlPart[] {
  const { scheme, login, rest } = splitLogin(url);
  const [, host = '', path = '', query = ''] = /^([^/?#]*)([^?#]*)(.*)$/s.exec(rest) ?? [];
  return [
    { text: scheme },
    ...(login === undefined ? [] : [...loginParts(login), { text: '@' }]),
    { text: host },
    ...pathParts(path),
    ...queryParts(query),
  ].filter(({ text }) => text !== '');
}

/** The one masker for URLs, in the page and the command. It hides passwords and tokens. A placeholder stays, as it only names one. */
export function hideUrlSecrets(url: string): string {
  return splitUrl(url)
    .map(({ text, slot }) => (slot === undefined || /^\$\{\w+\}$/.test(text) ? text : MASK))
    .join('');
}
