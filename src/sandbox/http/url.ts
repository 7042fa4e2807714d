import { parseFailure, syntaxError } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';

const SUPPORTED = new Set(['$select', '$filter', '$orderby', '$top', '$skip', '$count', '$format']);

export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw parseFailure(text);
  }
}

/** Reads a raw query as FileMaker does, which is not as `URLSearchParams` writes one. */
export function parseOptions(query: string, quirks: Quirks): Map<string, string> {
  const options = new Map<string, string>();
  for (const pair of query.split('&')) {
    const [name = '', ...rest] = pair.split('=');
    // Names are not decoded, so `%24top` is some unknown parameter and is ignored.
    if (!name.startsWith('$')) continue;
    if (!SUPPORTED.has(name) || options.has(name)) throw syntaxError(name);
    const value = rest.join('=');
    const [refused] = (quirks.encodedColon ? /\+|%2C/i : /\+|%2C|%3A/i).exec(value) ?? [];
    if (refused) throw syntaxError(refused);
    options.set(name, decode(value));
  }
  return options;
}
