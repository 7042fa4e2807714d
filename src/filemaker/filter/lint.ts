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
 * Every mistake in a filter, in the order of the text. Mistakes in single tokens are found first and patched in a copy,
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
  const patches: FilterFix[] = [];
  for (const [index, token] of tokens.entries()) {
    const problem = checkToken(tokens, index, text, table);
    if (!problem) continue;
    problems.push(problem);
    // Stop at an unknown function, because its parameters cannot be checked.
    if (token.kind === 'function' && problem.fixes.length === 0) return problems;
    patches.push(replace(token, validReplacement(token, problem)));
  }

  const patched = parseFilter(patches.reduceRight(applyFix, text));
  const place = (span: Span): Span => ({
    from: originalOffset(span.from, patches, 'from'),
    to: originalOffset(span.to, patches, 'to'),
  });
  const add = (problem: FilterProblem): void => {
    // Report one error for each token. For `eq ""`, keep the comparison's error, whose fix also corrects the quotes.
    const same = problems.findIndex((old) => isError(old) && old.from === problem.from && old.to === problem.to);
    if (same < 0) problems.push(problem);
    else if (problem.kind === 'empty-text') problems[same] = problem;
  };
  if (patched.ok) checkTypes(patched.expression, { text, place, table }).forEach(add);
  else if (!strict.ok && tokens.some(({ kind }) => kind !== 'pasted')) {
    add(explainSyntax({ ...patched.error, ...place(patched.error) }, tokens, text));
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

/** Valid text to put in place of a faulty token. If the field is only a guess, "?" is used, which skips type checks. */
function validReplacement(token: Token, { fixes: [fix], kind, certain }: FilterProblem): string {
  const guessed = !certain && (kind === 'unknown-field' || kind === 'table-name');
  if (fix?.from === token.from && fix.to === token.to && !guessed) return fix.insert;
  return token.kind === 'operator' ? 'eq' : '"?"';
}

/**
 * Maps an offset in the patched copy to the user's text. An offset inside a patch maps to that patch's start or end.
 */
function originalOffset(offset: number, patches: FilterFix[], edge: keyof Span): number {
  let shift = 0;
  for (const patch of patches) {
    const start = patch.from + shift;
    if (offset < start || (offset === start && (edge === 'to' || patch.insert !== ''))) break;
    if (offset < start + patch.insert.length) return patch[edge];
    shift += patch.insert.length - (patch.to - patch.from);
  }
  return offset - shift;
}

/** Applies every fix that is certain, and none that is a guess. Lint the result: problems may remain. */
export function repairFilter(text: string, table?: Table): string {
  let patched = text;
  // One fix can uncover another, as a decoded URL does; none needs more than a few rounds.
  for (let round = 0; round < 10; round++) {
    const fixes: FilterFix[] = [];
    for (const problem of lintFilter(patched, table)) {
      const [fix] = problem.fixes;
      if (problem.certain && fix && fix.from >= (fixes.at(-1)?.to ?? 0)) fixes.push(fix);
    }
    if (fixes.length === 0) break;
    patched = fixes.reduceRight(applyFix, patched);
  }
  return patched;
}

/**
 * Splits a long filter into parts that each fit in a URL, so that the server can check them one by one. They do not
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
