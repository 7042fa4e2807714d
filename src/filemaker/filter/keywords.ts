import type { Stack } from '@lezer/lr';
import * as terms from './parser.generated.terms.ts';

const keywords = new Map<string, number>([
  ['or', terms.Or],
  ['and', terms.And],
  ['not', terms.Not],
  ['in', terms.In],
  ['null', terms.Null],
  ...['true', 'false'].map((word) => [word, terms.Boolean] as const),
  ...['eq', 'ne', 'gt', 'ge', 'lt', 'le'].map((word) => [word, terms.Compare] as const),
  ...['add', 'sub'].map((word) => [word, terms.Additive] as const),
  ...['mul', 'div', 'divby', 'mod'].map((word) => [word, terms.Multiplicative] as const),
]);

/**
 * Keywords ignore case, and are keywords only where the grammar expects one, since a field may be called `Mod` or
 * `Sub`.
 */
export function keyword(word: string, stack: Stack): number {
  // At least one server accepts `_a.b` as a field name, so a leading underscore is allowed.
  if (word.includes('.') && !word.startsWith('_')) return /^Edm\.\w+$/.test(word) ? terms.TypeName : terms.DottedName;
  const term = keywords.get(word.toLowerCase());
  return term !== undefined && stack.canShift(term) ? term : -1;
}
