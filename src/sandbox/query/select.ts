import { syntaxError } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';
import type { Row, Value } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { columnOf, parseColumn, splitList, type Column } from './columns.ts';
import { castTerm, columnTerm, textOf } from './terms.ts';

/** A name, or a name and a cast, as in `Total/Edm.String`. The value keeps the field's name. */
function parseItem(table: Table, item: string, quirks: Quirks): Column {
  const [, name = item, cast] = /^(.+)\/(Edm\.\w+)$/s.exec(item) ?? [];
  const column = parseColumn(table, name, quirks);
  if (cast === undefined) return column;
  if (!quirks.casts) throw syntaxError(cast);
  const { type, evaluate } = castTerm(columnTerm(column), cast);
  const read = (row: Row): Value => {
    const value = evaluate(row);
    return value === null ? null : textOf(type, value);
  };
  return { ...column, type: type === 'number' ? type : 'text', read };
}

/** With no list, every field but containers and summaries. */
export function parseSelect(table: Table, select: string, quirks: Quirks): Column[] {
  const usual = (): Column[] =>
    table.data.fields
      .filter((field) => field.type !== 'container' && !field.summaryOf)
      .map((field) => columnOf(table, field));
  if (select.trim() === '') return usual();
  const columns = splitList(select).flatMap((item) => (item === '*' ? usual() : parseItem(table, item, quirks)));
  return [...new Map(columns.map((column) => [column.name, column])).values()];
}
