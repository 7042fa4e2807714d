import { distance } from 'fastest-levenshtein';

/** One name in a `select` list, or one that a person pasted. */
export interface NameItem {
  /** Exactly as written, without the space around it. */
  text: string;
  /** Without quotes, table, repetition or cast. */
  name: string;
  quoted: boolean;
  table?: string;
  repetition?: number;
  /** Such as `Edm.String`. */
  cast?: string;
}

const NEVER_QUOTED = /^(?:ROWID|ROWMODID|FM[FT]ID:\d+)$/;

export function quoteName(name: string): string {
  return NEVER_QUOTED.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

/** Whether FileMaker takes this name without quotes on every version. */
export function isSafeBare(name: string): boolean {
  return NEVER_QUOTED.test(name) || (/^[A-Za-z][A-Za-z0-9_]*$/.test(name) && name.toLowerCase() !== 'id');
}

/** Names such as `_key` and `_a.b` work bare on some servers, so only the server can say that they need quotes. */
export function mayWorkBare(name: string): boolean {
  return /^_\w*(?:\.\w+)*$/.test(name);
}

/** What follows the name in an item, as OData writes it: the repetition, then the cast. */
export function suffixOf({ repetition, cast }: Pick<NameItem, 'repetition' | 'cast'>): string {
  return (repetition === undefined ? '' : `[${repetition}]`) + (cast === undefined ? '' : `/${cast}`);
}

const QUOTED = /^(?:("[^"]+"|[^"]+?)(?:\/|::))?"((?:[^"]|"")*)"(?:[[(](\d+)[\])])?$/s;
const BARE = /^(?:([^"]+?)(?:\/|::))?(.+?)(?:[[(](\d+)[\])])?$/s;

export function parseName(written: string): NameItem {
  const text = written.trim();
  const [, reference = text, cast] = /^(.+)\/(Edm\.\w+)$/s.exec(text) ?? [];
  const quoted = QUOTED.exec(reference);
  const [, table, name = reference, repetition] = quoted ?? BARE.exec(reference) ?? [];
  return {
    text,
    name: quoted ? name.replaceAll('""', '"') : name,
    quoted: quoted !== null,
    ...(table !== undefined && { table: table.replaceAll('"', '') }),
    ...(repetition !== undefined && { repetition: Number(repetition) }),
    ...(cast !== undefined && { cast }),
  };
}

/** Splits at commas, tabs and line ends outside quotes. An unclosed quote stays in its item, so nothing is dropped. */
export function parseSelect(select: string): NameItem[] {
  const items = select.match(/(?:"[^"]*"|[^,\t\r\n])+/g) ?? [];
  return items.filter((item) => item.trim() !== '').map(parseName);
}

export function formatSelect(names: readonly string[]): string {
  return names.map(quoteName).join(',');
}

/** The candidates that a misspelt name may have meant, nearest first. */
export function nearestNames(name: string, candidates: readonly string[], limit = 3): string[] {
  const wanted = name.toLowerCase();
  const reach = Math.max(1, Math.min(4, Math.floor(wanted.length / 2.5)));
  // One list for each number of edits spares sorting thousands of look-alikes.
  const byEdits = Array.from({ length: reach + 1 }, (): string[] => []);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) > reach) continue;
    const near = byEdits[distance(wanted, candidate.toLowerCase())];
    if (near && near.length < limit) near.push(candidate);
  }
  return byEdits.flat().slice(0, limit);
}
