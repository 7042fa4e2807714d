import { nearestNames } from '../names.ts';
import type { Table } from '../schema.ts';
import { functions } from './functions.ts';
import { checkName } from './lint-names.ts';
import { errorAt, replace, shorten, type FilterFix, type FilterProblem } from './problem.ts';
import type { Token } from './tokens.ts';
import { quoteText, readValue, type Reading } from './values.ts';

const OPERATORS = new Map(
  Object.entries({
    eq: ['=', '==', 'equals', 'is'],
    ne: ['≠', '<>', '!=', 'neq', 'is not'],
    gt: ['>'],
    ge: ['≥', '>=', '=>', 'gte'],
    lt: ['<'],
    le: ['≤', '<=', '=<', 'lte'],
    and: ['&&', '&'],
    or: ['||', '|'],
    not: ['!'],
    add: ['+'],
    sub: ['-'],
    mul: ['*'],
    div: ['/'],
  }).flatMap(([word, typed]) => typed.map((symbol) => [symbol, word] as const)),
);

/** What to write for FileMaker's own calculation functions. */
const ADVICE: Record<string, string> = {
  isempty: 'Write length(field) eq 0 for text, and field eq null for other types.',
  patterncount: "Write contains(field,'text').",
  substringof: "Write contains(field,'text').",
  position: "Write indexof(field,'text'), which counts from 0.",
  left: "Write startswith(field,'text') or substring(field,0,3).",
  right: "Write endswith(field,'text').",
  middle: 'Write substring(field,0,3), which counts from 0.',
};
const RENAMED: Record<string, string> = { lower: 'tolower', upper: 'toupper', seconds: 'second', len: 'length' };

/** Finds a mistake that can be seen from one token and its neighbours. */
export function checkToken(tokens: Token[], index: number, text: string, table?: Table): FilterProblem | undefined {
  const token = tokens[index];
  switch (token?.kind) {
    case 'pasted':
      return errorAt(token, 'pasted', `${shorten(token.text.trim())} belongs to a URL. Keep only the filter itself.`, [
        replace(token, '', 'Remove it'),
      ]);
    case 'space':
      return errorAt(token, 'syntax', 'This is an invisible character, not a plain space.', [
        replace(token, ' ', 'Use a plain space'),
      ]);
    case ',':
      return token.text === ';'
        ? errorAt(token, 'syntax', 'Separate with a comma, not a semicolon.', [','])
        : undefined;
    case 'not':
      return token.text === '!' ? checkOperator(token, text) : undefined;
    case 'operator':
      return checkInfix(tokens[index - 1], token, tokens[index + 1]) ?? checkOperator(token, text);
    case 'function':
      return checkFunction(token);
    case 'text':
      return checkText(token);
    case 'value':
      return checkValue(token);
    case 'name':
      return checkName(token, table);
    default:
      return undefined;
  }
}

function checkOperator(token: Token, text: string): FilterProblem | undefined {
  const word = OPERATORS.get(token.text.toLowerCase());
  if (!word) return undefined;
  const before = /[^\s(]/.test(text.charAt(token.from - 1)) ? ' ' : '';
  const after = /\s/.test(text.charAt(token.to)) ? '' : ' ';
  // In a FileMaker calculation a single & joins text, so `and` is only a guess.
  return errorAt(
    token,
    'operator',
    `In a filter, ${token.text} is written ${word}.`,
    [before + word + after],
    token.text !== '&',
  );
}

function checkInfix(left: Token | undefined, token: Token, right: Token | undefined): FilterProblem | undefined {
  const word = token.text.toLowerCase();
  if (!/^(?:contains|startswith|endswith|like)$/.test(word)) return undefined;
  const message = `To search in text, write ${word === 'like' ? 'contains' : word}(field,'text').`;
  if (word === 'like' || left?.kind !== 'name' || right?.kind !== 'text') return errorAt(token, 'operator', message);
  return errorAt(token, 'operator', message, [
    replace({ from: left.from, to: right.to }, `${word}(${left.text},${right.text})`),
  ]);
}

function checkFunction(token: Token): FilterProblem | undefined {
  const name = token.text.toLowerCase();
  if (functions.has(name) || name === 'matchespattern') return undefined;
  const unsupported = /(?:^|\/)(any|all|isof|geo\.\w+|fractionalseconds)$/.exec(name)?.[1];
  if (unsupported) return errorAt(token, 'function', `FileMaker does not support ${unsupported}() in a filter.`);
  const message = `A filter has no function called ${shorten(token.text)}.`;
  if (Object.hasOwn(ADVICE, name)) return errorAt(token, 'function', `${message} ${ADVICE[name]}`);
  const renamed = Object.hasOwn(RENAMED, name) ? RENAMED[name] : undefined;
  return errorAt(
    token,
    'function',
    message,
    renamed ? [renamed] : nearestNames(name, [...functions.keys()]),
    !!renamed,
  );
}

function checkText(token: Token): FilterProblem | undefined {
  const { text, unclosed } = token;
  if (/^'(?:[^']|'')*'$/.test(text)) return undefined;
  const proper = quoteText(text.slice(1, unclosed ? undefined : -1).replace(/''|\\'/g, "'"));
  if (unclosed) return errorAt(token, 'quotes', 'This quote is never closed.', [proper], false);
  const straight = text.startsWith("'") && text.endsWith("'");
  const message = straight
    ? 'An apostrophe inside text is written twice.'
    : 'Text goes in straight single quotes, not curly ones.';
  return errorAt(token, 'quotes', message, [proper]);
}

export function readingFixes(token: { from: number; to: number }, readings: Reading[]): FilterFix[] {
  return readings.map(({ literal, inWords }) =>
    replace(token, literal, readings.length > 1 && inWords ? `Use ${literal} (${inWords})` : undefined),
  );
}

const FORMS: Record<Reading['type'], string> = {
  number: 'A number has a decimal point, a digit on each side of it, and no other signs.',
  date: 'A date is written year-month-day.',
  time: 'A time is written as 24 hours, such as 14:30:00.',
  timestamp: 'A timestamp is written like 2026-12-31T14:30:00Z.',
};

function checkValue(token: Token): FilterProblem | undefined {
  const { text, expected } = token;
  if (text === '?')
    return errorAt(token, 'incomplete', `This condition still needs ${expected ? 'a value' : 'a field'}.`);
  const current = /^get\W+current(\w+)/i.exec(text)?.[1]?.toLowerCase();
  if (current) {
    return errorAt(token, 'function', 'A filter has no Get function.', [
      current === 'timestamp' ? 'now()' : `${current}(now())`,
    ]);
  }
  const readings = readValue(text);
  const [first] = readings;
  if (/^[a-z]/i.test(text) || first?.literal.toLowerCase() === text.toLowerCase()) return undefined;
  if (expected === 'text') return errorAt(token, 'quotes', 'Text goes in single quotes.', [quoteText(text)]);
  if (!first) return errorAt(token, 'value', `${shorten(text)} is not a real number, date or time.`);

  const fixes = readingFixes(token, readings);
  if (first.literal === `${text}Z`) {
    return errorAt(token, 'time-zone', 'A timestamp must end in Z, or in an offset such as +01:00.', fixes, false);
  }
  const message = readings.length > 1 ? `${text} can be read in two ways. ${FORMS[first.type]}` : FORMS[first.type];
  return errorAt(token, 'value', message, fixes, readings.length === 1 && !first.assumed);
}
