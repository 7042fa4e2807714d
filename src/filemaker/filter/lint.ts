import type { Table } from '../schema.ts';
import type { Expression, Span } from './ast.ts';
import { joinWhileFitting } from './join.ts';
import { explainSyntax } from './lint-syntax.ts';
import { checkToken } from './lint-tokens.ts';
import { checkTypes } from './lint-types.ts';
import { MAX_LENGTH, parseFilter } from './parse.ts';
import { applyFix, errorAt, replace, type FilterFix, type FilterProblem } from './problem.ts';
import { scan, type Token } from './tokens.ts';

export type { FilterProblem };

/**
 * Every mistake in a filter, in the order of the text. Mistakes in single tokens are found first and mended in a copy,
 * so that the grammar and the type checks can judge the rest, and one mistake does not hide the next.
 */
export function lintFilter(text: string, table?: Table): FilterProblem[] {
  if (text.trim() === '') return [];
  const strict = parseFilter(text);
  if (!strict.ok && text.length > MAX_LENGTH) return [errorAt(strict.error, 'limit', strict.error.message)];
  const encoded = strict.ok ? undefined : checkEncoding(text);
  if (encoded) return [encoded];

  const { tokens } = scan(text, table);
  const problems: FilterProblem[] = [];
  const mends: FilterFix[] = [];
  for (const [index, token] of tokens.entries()) {
    const problem = checkToken(tokens, index, text, table);
    if (!problem) continue;
    problems.push(problem);
    // The parameters of a function that does not exist mean nothing.
    if (token.kind === 'function' && problem.fixes.length === 0) return problems;
    mends.push(replace(token, standIn(token, problem)));
  }

  const mended = parseFilter(mends.reduceRight(applyFix, text));
  const place = (span: Span): Span => ({ from: unmend(span.from, mends, 'from'), to: unmend(span.to, mends, 'to') });
  const add = (problem: FilterProblem): void => {
    // A token is blamed once. For `eq ""`, the fix for the comparison settles the quotes too.
    const same = problems.findIndex((old) => isError(old) && old.from === problem.from && old.to === problem.to);
    if (same < 0) problems.push(problem);
    else if (problem.kind === 'empty-text') problems[same] = problem;
  };
  if (mended.ok) checkTypes(mended.expression, { text, place, table }).forEach(add);
  else if (!strict.ok && tokens.some(({ kind }) => kind !== 'pasted')) {
    add(explainSyntax({ ...mended.error, ...place(mended.error) }, tokens, text));
  }
  if (!strict.ok && !problems.some(isError)) problems.push(explainSyntax(strict.error, tokens, text));
  return problems.sort((a, b) => a.from - b.from);
}

const isError = (problem: FilterProblem): boolean => problem.severity === 'error';

function checkEncoding(text: string): FilterProblem | undefined {
  if (!text.includes('%20') || /\s/.test(text.trim())) return undefined;
  const whole = { from: 0, to: text.length };
  const message = 'This is encoded for a URL. A filter is written as plain text.';
  try {
    return errorAt(whole, 'pasted', message, [replace(whole, decodeURIComponent(text), 'Decode it')]);
  } catch {
    return errorAt(whole, 'pasted', message);
  }
}

/** Something that parses in the token's place. A field whose name is a guess gets no type. */
function standIn(token: Token, { fixes: [fix], kind, certain }: FilterProblem): string {
  const guessed = !certain && (kind === 'unknown-field' || kind === 'table-name');
  if (fix?.from === token.from && fix.to === token.to && !guessed) return fix.insert;
  return token.kind === 'operator' ? 'eq' : '"?"';
}

/** Turns an offset in the mended copy into one in the text. Inside a mend, it moves to the mend's edge. */
function unmend(offset: number, mends: FilterFix[], edge: keyof Span): number {
  let shift = 0;
  for (const mend of mends) {
    const start = mend.from + shift;
    if (offset < start || (offset === start && (edge === 'to' || mend.insert !== ''))) break;
    if (offset < start + mend.insert.length) return mend[edge];
    shift += mend.insert.length - (mend.to - mend.from);
  }
  return offset - shift;
}

/** Applies every fix that is the only reading, and never a guess. Lint the result: problems may remain. */
export function repairFilter(text: string, table?: Table): string {
  let mended = text;
  // One fix can uncover another, as a decoded URL does; none needs more than a few rounds.
  for (let round = 0; round < 10; round++) {
    const fixes: FilterFix[] = [];
    for (const problem of lintFilter(mended, table)) {
      const [fix] = problem.fixes;
      if (problem.certain && fix && fix.from >= (fixes.at(-1)?.to ?? 0)) fixes.push(fix);
    }
    if (fixes.length === 0) break;
    mended = fixes.reduceRight(applyFix, mended);
  }
  return mended;
}

/**
 * Filters that each fit and together hold every condition, so that the server can check them one by one. They do not
 * match the same records as the whole. Undefined if the filter does not parse, or one condition alone is too long.
 */
export function splitFilter(text: string, fits: (part: string) => boolean): string[] | undefined {
  if (fits(text)) return [text];
  const parsed = parseFilter(text);
  if (!parsed.ok) return undefined;
  const slice = ({ from, to }: Span): string => text.slice(from, to);

  const pack = (items: string[], join: (items: string[]) => string): string[] => joinWhileFitting(items, join, fits);
  const conditions = (node: Expression): string[] => {
    if (node.kind === 'binary' && (node.operator === 'and' || node.operator === 'or')) {
      return [...conditions(node.left), ...conditions(node.right)];
    }
    if (fits(slice(node))) return [slice(node)];
    if (node.kind === 'not') return conditions(node.operand);
    if (node.kind !== 'in') return [slice(node)];
    const operand = node.operand.from > node.from ? `(${slice(node.operand)})` : slice(node.operand);
    return pack(node.items.map(slice), (items) => `${operand} in (${items.join(',')})`);
  };

  const parts = pack(conditions(parsed.expression), (items) => items.join(' or '));
  return parts.every(fits) ? parts : undefined;
}
