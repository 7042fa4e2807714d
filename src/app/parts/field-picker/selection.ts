import { parseSelect, quoteName, suffixOf, type NameItem } from '../../../filemaker/names.ts';
import { findField, type Field, type Table } from '../../../filemaker/schema.ts';

/** One item of a select. It keeps its original `text`, so that editing the list does not rewrite the other items. */
export interface Chosen {
  text: string;
  /** The field's name, with its repetition, its cast and any related table. */
  label: string;
  /** The same for two ways of writing one field. */
  key: string;
  field?: Field;
}

export const keyOf = (field: Field): string => field.name.toLowerCase();

function relationOf(item: NameItem, table: Table | undefined): string | undefined {
  return table?.relations.find((name) => name !== table.name && name.toLowerCase() === item.table?.toLowerCase());
}

function resolve(item: NameItem, table: Table | undefined): Chosen & { canonical: string } {
  // A name may itself look like `a/b` or `Total (2)`.
  const whole = table && !item.quoted ? findField(table, item.text) : undefined;
  const relation = whole ? undefined : relationOf(item, table);
  const field = whole ?? (table && !relation ? findField(table, item.name) : undefined);
  const name = field?.name ?? item.name;
  const suffix = whole ? '' : suffixOf(item);
  const label = `${relation ? `${relation}::` : ''}${name}${suffix}`;
  const canonical = `${relation ? `${relation}/` : ''}${quoteName(name)}${suffix}`;
  return { text: item.text, label, key: label.toLowerCase(), field, canonical };
}

export function readChosen(select: string, table: Table | undefined): Chosen[] {
  return parseSelect(select).map((item) => resolve(item, table));
}

export function chooseField(field: Field): Chosen {
  return { text: quoteName(field.name), label: field.name, key: keyOf(field), field };
}

/** A list as people paste it, written as FileMaker needs it. An unknown name is kept, to be flagged on its chip. */
export function readPasted(pasted: string, table: Table | undefined): Chosen[] {
  const list = pasted.replace(/^\s*\$select=/, '').replace(/[“”„]/g, '"');
  return parseSelect(list).map((item) => {
    const chosen = resolve(item, table);
    return { ...chosen, text: item.text === '*' ? item.text : chosen.canonical };
  });
}

export function toSelect(chosen: readonly Chosen[]): string {
  return chosen.map(({ text }) => text).join(',');
}

export function withAdded(chosen: readonly Chosen[], added: readonly Chosen[]): Chosen[] {
  const keys = new Set(chosen.map(({ key }) => key));
  return [...chosen, ...added.filter(({ key }) => !keys.has(key) && keys.add(key))];
}

export function withToggled(chosen: readonly Chosen[], field: Field): Chosen[] {
  const others = chosen.filter(({ key }) => key !== keyOf(field));
  return others.length < chosen.length ? others : [...chosen, chooseField(field)];
}

/** If the replacement is in the list already, the item is only removed. */
export function withReplaced(
  chosen: readonly Chosen[],
  index: number,
  text: string,
  table: Table | undefined,
): Chosen[] {
  const others = chosen.toSpliced(index, 1);
  const fresh = readChosen(text, table).filter(({ key }) => !others.some((other) => other.key === key));
  return [...others.slice(0, index), ...fresh, ...others.slice(index)];
}
