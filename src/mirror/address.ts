// Where mirrors are, as given on the command line. No message repeats the text, which can hold a password.
import { resolve } from 'node:path';

export function parseMirrorAddress(text: string): string {
  if (/^postgres(?:ql)?:\/\//i.test(text)) return text;
  // Anything else would become the name of a file.
  if (
    text.trim() === '' ||
    text === ':memory:' ||
    /:\/\/|^(?:file|sqlite|postgres(?:ql)?):|\b(?:host|dbname|password)=/i.test(text)
  )
    throw new Error('Give the path of a SQLite file, or a postgres:// URL.');
  return resolve(text);
}

/** Adds `NAME=PATH_OR_URL` to the mirrors. One text may hold several, on lines of their own or with semicolons. */
export function parseNamedMirrors(text: string, earlier: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const mirrors = new Map(earlier);
  for (const entry of text.split(/\n|;(?=\s*(?:[\w.-]+=|$))/).filter((each) => each.trim() !== '')) {
    const [, name, address = ''] = /^([\w.-]{1,100})=(.*)$/.exec(entry.trim()) ?? [];
    if (name === undefined) throw new Error('Write NAME=PATH_OR_URL, with letters, digits and hyphens in the name.');
    if (mirrors.has(name)) throw new Error(`Two mirrors are named ${name}.`);
    mirrors.set(name, parseMirrorAddress(address));
  }
  return mirrors;
}
