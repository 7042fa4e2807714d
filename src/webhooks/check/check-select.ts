import {
  isSafeBare,
  mayWorkBare,
  nearestNames,
  parseSelect,
  quoteName,
  suffixOf,
  type NameItem,
} from '../../filemaker/names.ts';
import { findField, type Field, type Table } from '../../filemaker/schema.ts';

/** An item of a `select` that would freeze the webhook. */
export interface SelectProblem {
  /** Position in `parseSelect(select)`. */
  index: number;
  item: NameItem;
  kind: 'missing' | 'needs-quotes';
  message: string;
  /** Texts that could stand in the item's place, best first. For `needs-quotes` there is exactly one. */
  replacements: string[];
}

/** Each suggestion costs a pass over the table's names, and a select with more mistakes is for another table. */
const MOST_SUGGESTIONS = 20;

function quotingProblem(item: NameItem, field: Field, isStrict: boolean): string | undefined {
  const name = item.name.startsWith('FMFID:') ? item.name : field.name;
  const worksBare = isSafeBare(item.name) || (!isStrict && mayWorkBare(item.name));
  // ROWID and field ids must not be quoted.
  const isWrong = item.quoted ? quoteName(name) === name : !worksBare;
  return isWrong || item.text.includes('::') ? quoteName(name) + suffixOf(item) : undefined;
}

/** With `isStrict`, a bare name that only some servers take is a problem too. */
export function checkSelect(select: string, table: Table, isStrict = false): SelectProblem[] {
  const problems: SelectProblem[] = [];
  for (const [index, item] of parseSelect(select).entries()) {
    if (item.text === '*') continue;
    const field = findField(table, item.name);
    const right = field && quotingProblem(item, field, isStrict);
    if (right) {
      const message = `FileMaker cannot read ${item.text}; it must be written ${right}.`;
      problems.push({ index, item, kind: 'needs-quotes', message, replacements: [right] });
    } else if (!field && isCheckable(item, table)) {
      const names = problems.length < MOST_SUGGESTIONS ? table.fields.map(({ name }) => name) : [];
      problems.push({
        index,
        item,
        kind: 'missing',
        message: `${table.name} has no field named ${item.name}.`,
        replacements: nearestNames(item.name, names).map((name) => quoteName(name) + suffixOf(item)),
      });
    }
  }
  return problems;
}

/** The server must judge fields of related tables, ids on a host that lists none, and `"Phone[2]"`. */
function isCheckable(item: NameItem, table: Table): boolean {
  if (item.table !== undefined && table.relations.includes(item.table)) return false;
  const [, repeating] = /^(.+)\[\d+\]$/s.exec(item.name) ?? [];
  if (repeating !== undefined && findField(table, repeating)) return false;
  return !item.name.startsWith('FMFID:') || table.fields.some(({ id }) => id !== undefined);
}
