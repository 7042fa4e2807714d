import { lintFilter } from '../../filemaker/filter/lint.ts';
import { parseName, quoteName, suffixOf } from '../../filemaker/names.ts';
import { findField, type Table } from '../../filemaker/schema.ts';

function spellItem(written: string, table: Table | undefined): string {
  const find = (name: string): string | undefined => {
    if (/^FMFID:\d+$/i.test(name)) return name.toUpperCase();
    return table && (findField(table, name) ?? findField(table, name.normalize().replaceAll('\u00a0', ' ')))?.name;
  };
  const { text, name, quoted, table: owner, ...suffix } = parseName(written);
  if (text === '*') return text;
  // A field may well be called Price/unit or Line(2).
  const whole = quoted ? undefined : (find(written) ?? find(text));
  if (whole !== undefined) return quoteName(whole);
  const isOwn = owner === undefined || owner.toLowerCase() === table?.name.toLowerCase();
  if (!isOwn) return text;
  return quoteName(find(name) ?? name) + suffixOf(suffix);
}

/** A `select` with each name quoted, and spelt as the table has it. */
export function spellSelect(items: readonly string[], table: Table | undefined): string {
  return items.map((item) => spellItem(item, table)).join(',');
}

/** Fixes only the quotes and case of names. Other fixes guess at what the filter means, so a person must choose them. */
export function spellFilter(filter: string, table: Table | undefined): string {
  return lintFilter(filter, table)
    .filter(({ kind, certain }) => kind === 'name-case' || (kind === 'bare-name' && certain))
    .flatMap(({ fixes }) => fixes.slice(0, 1))
    .sort((a, b) => b.from - a.from)
    .reduce((text, { from, to, insert }) => text.slice(0, from) + insert + text.slice(to), filter);
}
