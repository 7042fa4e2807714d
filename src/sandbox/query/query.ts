import { parseFilter } from '../../filemaker/filter/parse.ts';
import type { Row } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { syntaxError } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';
import { parseColumn, splitList, type Column } from './columns.ts';
import { compileFilter } from './filter.ts';
import { parseSelect } from './select.ts';
import { rowRanges } from './row-ranges.ts';
import { columnTerm, compare } from './terms.ts';

type Options = Map<string, string>;

function wholeNumber(options: Options, name: string): number | undefined {
  const text = options.get(name);
  if (text !== undefined && !/^\d+$/.test(text)) throw syntaxError(text);
  return text === undefined ? undefined : Number(text);
}

function sorted(table: Table, rows: Row[], orderBy: string, quirks: Quirks): Row[] {
  const keys = splitList(orderBy).map((item) => {
    const [, name = item, direction = 'asc'] = /^(.*\S)\s+(asc|desc)$/i.exec(item) ?? [];
    const column = parseColumn(table, name, quirks);
    if (!column.field && !quirks.rowIdOrder) throw syntaxError(name);
    return { evaluate: columnTerm(column).evaluate, sign: direction.toLowerCase() === 'desc' ? -1 : 1 };
  });
  return rows.toSorted((one, other) => {
    for (const { evaluate, sign } of keys) {
      const order = compare(evaluate(one), evaluate(other));
      if (order !== 0) return order * sign;
    }
    return 0;
  });
}

/** In the order of their row ids, up to the `limit`. */
export function matchingRows(table: Table, options: Options, quirks: Quirks, limit = Infinity): Row[] {
  const filter = options.get('$filter');
  if (filter === undefined) return table.data.rows;
  if (filter.trim() === '') throw syntaxError('$filter');
  const matches = compileFilter(table, filter, quirks);
  const parsed = parseFilter(filter);
  const found: Row[] = [];
  for (const [from, to] of parsed.ok ? rowRanges(parsed.expression) : []) {
    for (let index = table.indexFrom(from); found.length < limit; index++) {
      const row = table.data.rows[index];
      if (!row || row.id > to) break;
      if (matches(row)) found.push(row);
    }
  }
  return found;
}

interface Page {
  columns: Column[];
  rows: Row[];
  count?: number;
  next?: { skip: number; top: number };
}

export function runQuery(table: Table, options: Options, quirks: Quirks): Page {
  const top = wholeNumber(options, '$top') ?? Infinity;
  const skip = wholeNumber(options, '$skip') ?? 0;
  if (top === 0 && !quirks.topZero) throw syntaxError('0');
  const counted = options.get('$count') ?? 'false';
  if (counted !== 'true' && counted !== 'false') throw syntaxError(counted);
  if (counted === 'true' && !quirks.inlineCount) throw syntaxError('$count');

  const select = options.get('$select') ?? '';
  const columns = parseSelect(table, select, quirks);
  const orderBy = options.get('$orderby');
  const isInOrder = orderBy === undefined || (orderBy === 'ROWID' && quirks.rowIdOrder);
  const size = Math.min(top, quirks.pageSize);
  const matching = matchingRows(table, options, quirks, isInOrder && counted === 'false' ? skip + size + 1 : Infinity);
  const all = isInOrder ? matching : sorted(table, matching, orderBy, quirks);

  const hasMore = top > size && all.length > skip + size;
  return {
    columns,
    rows: all.slice(skip, skip + size),
    count: counted === 'true' ? all.length : undefined,
    next: hasMore ? { skip: skip + size, top: top - size } : undefined,
  };
}
