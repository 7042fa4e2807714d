import type { Expression, Span } from '../../filemaker/filter/ast.ts';
import { joinWhileFitting } from '../../filemaker/filter/join.ts';
import { parseFilter } from '../../filemaker/filter/parse.ts';

/** A filter that fits in a URL, or several whose records are to be intersected (`and`) or united (`or`). */
export type FilterTree = string | { operator: 'and' | 'or'; parts: FilterTree[] };

type Fits = (filter: string) => boolean;

const OPPOSITE = { and: 'or', or: 'and' } as const;

/**
 * Cuts a filter into short ones that together match exactly the same records. Gives `undefined` if it does not parse,
 * or if one condition alone is too long.
 */
export function cutFilter(text: string, fits: Fits): FilterTree | undefined {
  const parsed = parseFilter(text);
  if (!parsed.ok) return undefined;
  const written = ({ from, to }: Span): string => text.slice(from, to);

  // A `not` is pushed down to the parts. Taking the complement instead would also find the records for which the
  // condition is unknown, because a field is empty.
  const cut = (node: Expression, negated: boolean): FilterTree | undefined => {
    const signed = (filter: string): string => (negated ? `not (${filter})` : filter);
    if (fits(signed(written(node)))) return signed(written(node));
    if (node.kind === 'not') return cut(node.operand, !negated);
    if (node.kind === 'in') {
      const among = (items: string[]): string => signed(`(${written(node.operand)}) in (${items.join(',')})`);
      const parts = joinWhileFitting(node.items.map(written), among, fits);
      return parts.every(fits) ? { operator: negated ? 'and' : 'or', parts } : undefined;
    }
    if (node.kind !== 'binary' || (node.operator !== 'and' && node.operator !== 'or')) return undefined;
    const parts = operandsOf(node, node.operator).map((operand) => cut(operand, negated));
    if (parts.includes(undefined)) return undefined;
    const operator = negated ? OPPOSITE[node.operator] : node.operator;
    const join = (filters: string[]): string =>
      filters.map((filter) => (filters.length > 1 ? `(${filter})` : filter)).join(` ${operator} `);
    const short = parts.filter((part) => typeof part === 'string');
    const nested = parts.filter((part) => typeof part === 'object');
    return { operator, parts: [...joinWhileFitting(short, join, fits), ...nested] };
  };
  return cut(parsed.expression, false);
}

/** `a or b or c` gives all three. */
function operandsOf(node: Expression, operator: 'and' | 'or'): Expression[] {
  if (node.kind !== 'binary' || node.operator !== operator) return [node];
  return [...operandsOf(node.left, operator), ...operandsOf(node.right, operator)];
}

/** The row ids that the tree matches, in ascending order, given a way to read those of a short filter. */
export async function rowIdsOfTree(tree: FilterTree, read: (filter: string) => Promise<number[]>): Promise<number[]> {
  if (typeof tree === 'string') return read(tree);
  let found: number[] | undefined;
  for (const part of tree.parts) {
    const ids = new Set(await rowIdsOfTree(part, read));
    found = found && tree.operator === 'and' ? found.filter((id) => ids.has(id)) : [...(found ?? []), ...ids];
  }
  return [...new Set(found)].sort((a, b) => a - b);
}
