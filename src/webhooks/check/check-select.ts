import { isSafeBare, nearestNames, parseSelect, quoteName, type NameItem } from '../../filemaker/names.ts';
import { findField, type Table } from '../../filemaker/schema.ts';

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

/** Suggestions cost a pass over the table's names, and a select that is this wrong belongs to another table. */
const MOST_SUGGESTIONS = 20;

export function checkSelect(select: string, table: Table): SelectProblem[] {
  const problems: SelectProblem[] = [];
  for (const [index, item] of parseSelect(select).entries()) {
    if (item.text === '*') continue;
    const field = findField(table, item.name);
    const repetition = item.repetition === undefined ? '' : `[${item.repetition}]`;
    if (field) {
      const name = item.name.startsWith('FMFID:') ? item.name : field.name;
      const right = quoteName(name) + repetition;
      // ROWID and ids are the reverse case: quotes break them.
      const isWrong = item.quoted ? quoteName(name) === name : !isSafeBare(item.name);
      if (!isWrong && !item.text.includes('::')) continue;
      problems.push({
        index,
        item,
        kind: 'needs-quotes',
        message: `FileMaker cannot read ${item.text}; it must be written ${right}.`,
        replacements: [right],
      });
    } else if (isCheckable(item, table)) {
      const names = problems.length < MOST_SUGGESTIONS ? table.fields.map(({ name }) => name) : [];
      problems.push({
        index,
        item,
        kind: 'missing',
        message: `${table.name} has no field named ${item.name}.`,
        replacements: nearestNames(item.name, names).map((name) => quoteName(name) + repetition),
      });
    }
  }
  return problems;
}

/** Ids on a host that lists none, and fields of related tables, are for the server to judge. */
function isCheckable(item: NameItem, table: Table): boolean {
  if (item.table !== undefined && table.relations.includes(item.table)) return false;
  return !item.name.startsWith('FMFID:') || table.fields.some(({ id }) => id !== undefined);
}
