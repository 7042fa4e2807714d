// Narrows a filter to stretches of row ids, as an index would. It changes no answer, only the time that one takes.
import type { Expression } from '../../filemaker/filter/ast.ts';

export type RowRange = [from: number, to: number];

const EVERY_ROW: RowRange[] = [[-Infinity, Infinity]];

/** Ranges that hold every row which can match, in ascending order and without overlap. */
export function rowRanges(node: Expression): RowRange[] {
  if (node.kind !== 'binary') return EVERY_ROW;
  const { operator, left, right } = node;
  if (operator === 'or') return merged([...rowRanges(left), ...rowRanges(right)]);
  if (operator === 'and') {
    const others = rowRanges(right);
    return rowRanges(left)
      .flatMap(([from, to]) => others.map((other): RowRange => [Math.max(from, other[0]), Math.min(to, other[1])]))
      .filter(([from, to]) => from <= to);
  }
  const isRowId = left.kind === 'field' && left.name === 'ROWID' && !left.quoted && left.cast === undefined;
  if (!isRowId || right.kind !== 'literal' || right.type !== 'number') return EVERY_ROW;
  const id = Number(right.value);
  if (operator === 'eq') return [[id, id]];
  if (operator === 'gt' || operator === 'ge') return [[id, Infinity]];
  return operator === 'lt' || operator === 'le' ? [[-Infinity, id]] : EVERY_ROW;
}

function merged(ranges: RowRange[]): RowRange[] {
  const result: RowRange[] = [];
  for (const [from, to] of ranges.toSorted((a, b) => a[0] - b[0] || 0)) {
    const last = result.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}
