import type { Span } from './ast.ts';
import { errorAt, replace, shorten, type FilterProblem } from './problem.ts';
import type { Token } from './tokens.ts';

const OPERAND_END = /^(?:name|text|value|\))$/;
const OPERAND_START = /^(?:name|text|value|function|not|\()$/;

/** Explains a parse failure from the tokens around it. If they show no cause, gives the parser's own message. */
export function explainSyntax(failure: Span & { message: string }, all: Token[], text: string): FilterProblem {
  if (/limit is|levels deep/.test(failure.message)) return errorAt(failure, 'limit', failure.message);
  const tokens = all.filter(({ kind }) => kind !== 'space' && kind !== 'pasted');
  const open: Token[] = [];
  for (const [index, token] of tokens.entries()) {
    const following = tokens[index + 1];
    if (token.kind === '(') open.push(token);
    if (token.kind === ')' && !open.pop()) {
      return errorAt(token, 'syntax', 'This parenthesis was never opened.', [replace(token, '', 'Remove it')], false);
    }
    if (/^(?:operator|not|,)$/.test(token.kind) && !OPERAND_START.test(following?.kind ?? '')) {
      const missing = /^(?:and|or|not|&&|\|\||!)$/i.test(token.text) ? 'A condition' : 'A value';
      return errorAt(
        token,
        'incomplete',
        `${missing} is missing after ${token.kind === ',' ? 'this comma' : token.text}.`,
      );
    }
    if (token.kind === 'operator' && index === 0) {
      return errorAt(token, 'incomplete', `Something is missing before ${token.text}.`);
    }
    if (following && OPERAND_END.test(token.kind) && OPERAND_START.test(following.kind)) {
      const message = `An operator is missing before ${shorten(following.text)}: eq or gt to compare, and/or to join conditions.`;
      return errorAt(following, 'syntax', message);
    }
  }
  const unclosed = open.at(-1);
  if (!unclosed) return errorAt(failure, 'syntax', failure.message);
  const end = text.trimEnd().length;
  const fix = replace({ from: end, to: end }, ')'.repeat(open.length), 'Close it at the end');
  return errorAt(unclosed, 'syntax', 'This parenthesis is never closed.', [fix], false);
}
