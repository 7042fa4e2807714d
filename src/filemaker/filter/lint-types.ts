import { findField, type Table } from '../schema.ts';
import type { Expression, Literal, Span } from './ast.ts';
import { accepts, functions, type ValueType } from './functions.ts';
import { readingFixes } from './lint-tokens.ts';
import { errorAt, replace, shorten, warningAt, type FilterProblem } from './problem.ts';
import { quoteText, readValue } from './values.ts';

type Binary = Extract<Expression, { kind: 'binary' }>;
type Call = Extract<Expression, { kind: 'call' }>;

/** The syntax tree comes from a patched copy of the filter. `place` maps a node's span back to the user's text. */
export interface Source {
  text: string;
  place: (span: Span) => Span;
  table: Table | undefined;
}

const COMPARISON = /^(?:eq|ne|gt|ge|lt|le)$/;
const NOUNS: Record<ValueType, string> = {
  text: 'text',
  number: 'a number',
  date: 'a date',
  time: 'a time',
  timestamp: 'a timestamp',
  container: 'a container',
  boolean: 'a condition',
  unknown: 'a value',
};

export function checkTypes(root: Expression, source: Source): FilterProblem[] {
  return [...checkCondition(root, source), ...check(root, source)].filter((problem) => problem !== undefined);
}

type Problems = (FilterProblem | undefined)[];

function written(node: Span, { text, place }: Source): string {
  const { from, to } = place(node);
  return text.slice(from, to);
}

function typeOf(node: Expression, table: Table | undefined): ValueType {
  switch (node.kind) {
    case 'literal':
      return node.type === 'null' ? 'unknown' : node.type;
    case 'field':
      if (!table || node.cast || (node.table && node.table.toLowerCase() !== table.name.toLowerCase()))
        return 'unknown';
      return findField(table, node.name)?.type ?? 'unknown';
    case 'call':
      return functions.get(node.name)?.returns ?? 'unknown';
    case 'binary':
      return /^(?:and|or)$/.test(node.operator) || COMPARISON.test(node.operator) ? 'boolean' : 'unknown';
    case 'in':
    case 'not':
      return 'boolean';
    default:
      return 'unknown';
  }
}

function check(node: Expression, source: Source): Problems {
  const inside = (...nodes: Expression[]): Problems => nodes.flatMap((child) => check(child, source));
  switch (node.kind) {
    case 'binary':
      return [...inside(node.left, node.right), ...checkBinary(node, source)];
    case 'in':
      return [
        ...inside(node.operand, ...node.items),
        ...node.items.map((item) => checkComparedTypes(node.operand, item, source)),
      ];
    case 'call':
      return [...inside(...node.args), ...checkCall(node, source)];
    case 'not':
      return [
        ...inside(node.operand),
        ...checkCondition(node.operand, source),
        checkNotPrecedence(node, node.operand, source),
      ];
    case 'negate':
      return inside(node.operand);
    default:
      return [];
  }
}

function checkCondition(node: Expression, source: Source): Problems {
  const type = typeOf(node, source.table);
  if (type === 'boolean' || (type === 'unknown' && node.kind === 'call')) return [];
  const message = `${shorten(written(node, source))} is not a condition yet. Compare a field with a value, using eq, ne, gt, ge, lt or le.`;
  return [errorAt(source.place(node), 'incomplete', message)];
}

/** In OData `not` binds tighter than `eq`, and whether FileMaker follows that is unknown. */
function checkNotPrecedence(not: Span, operand: Expression, source: Source): FilterProblem | undefined {
  if (operand.kind !== 'binary' || operand.to < not.to) return undefined;
  const message = 'Put the condition after not in parentheses, or not may apply to the field alone.';
  return warningAt(source.place(operand), 'syntax', message, [`(${written(operand, source)})`], false);
}

function checkBinary(node: Binary, source: Source): Problems {
  const { operator, left, right } = node;
  if (operator === 'and' || operator === 'or')
    return [...checkCondition(left, source), ...checkCondition(right, source)];
  if (!COMPARISON.test(operator)) return [];
  const [subject, value] = left.kind === 'literal' ? [right, left] : [left, right];
  if (value.kind !== 'literal' || value.type !== 'text' || value.value !== '' || !/^(?:eq|ne)$/.test(operator)) {
    return [checkComparedTypes(subject, value, source)];
  }
  const field = written(subject, source);
  const isText = accepts('text', typeOf(subject, source.table));
  const insert = isText ? `length(${field}) ${operator === 'eq' ? 'eq' : 'gt'} 0` : `${field} ${operator} null`;
  const message = `FileMaker refuses ${operator} ''. Test ${isText ? 'the length' : 'for null'} instead.`;
  return [errorAt(source.place(value), 'empty-text', message, [replace(source.place(node), insert)])];
}

function checkComparedTypes(subject: Expression, value: Expression, source: Source): FilterProblem | undefined {
  const wanted = typeOf(subject, source.table);
  const given = typeOf(value, source.table);
  const at = source.place(value);
  if (wanted === 'unknown' && value.kind === 'literal') return checkUntyped(value, at);
  if (wanted === given || wanted === 'unknown' || given === 'unknown') return undefined;

  const name = shorten(written(subject, source));
  const mismatch = `${name} is ${NOUNS[wanted]}, and cannot be compared with ${NOUNS[given]}.`;
  if (wanted === 'container') return warningAt(at, 'type', `${name} is a container, which FileMaker may not compare.`);
  if ([wanted, given].every((type) => type === 'date' || type === 'timestamp')) {
    const message = `${name} is ${NOUNS[wanted]} and this is ${NOUNS[given]}, so FileMaker may refuse it or match too little.`;
    const stamp = wanted === 'timestamp' ? subject : value;
    return warningAt(at, 'type', message, [replace(source.place(stamp), `date(${written(stamp, source)})`)], false);
  }
  if (value.kind !== 'literal') return errorAt(at, 'type', mismatch);
  if (value.type === 'boolean') {
    const digit = value.value.toLowerCase() === 'true' ? '1' : '0';
    const fixes = wanted === 'number' ? [digit] : wanted === 'text' ? [quoteText(value.value), quoteText(digit)] : [];
    return errorAt(at, 'type', `FileMaker has no true or false, and ${name} is ${NOUNS[wanted]}.`, fixes);
  }
  if (wanted === 'text')
    return errorAt(at, 'type', `${name} is text, so the value goes in single quotes.`, [quoteText(value.value)]);
  if (value.type !== 'text') return errorAt(at, 'type', mismatch);

  const readings = readValue(value.value).filter(({ type }) => accepts(type, wanted) || accepts(wanted, type));
  if (readings.length === 0) return errorAt(at, 'type', mismatch);
  const certain = readings.length === 1 && !readings[0]?.assumed;
  return wanted === 'number'
    ? errorAt(at, 'type', `${name} is a number, so the value takes no quotes.`, readingFixes(at, readings), certain)
    : errorAt(
        at,
        'quoted-date',
        `A ${wanted} in quotes gives no error, and matches no record.`,
        readingFixes(at, readings),
        certain,
      );
}

/** The field's type is unknown, so these mistakes are only likely, not certain. */
function checkUntyped(value: Literal, at: Span): FilterProblem | undefined {
  if (value.type === 'boolean') {
    const digit = value.value.toLowerCase() === 'true' ? '1' : '0';
    return warningAt(at, 'type', 'FileMaker has no true or false. A number field holds 1 or 0.', [digit], false);
  }
  const readings = value.type === 'text' ? readValue(value.value).filter(({ type }) => type !== 'number') : [];
  if (readings.length === 0) return undefined;
  const message = 'Unless the field is text, a date or time in quotes gives no error, and matches no record.';
  return warningAt(at, 'quoted-date', message, readingFixes(at, readings), false);
}

function checkCall(node: Call, source: Source): Problems {
  const signature = functions.get(node.name);
  if (!signature) return [];
  const { args, optional = 0, usage } = signature;
  if (node.args.length > args.length || node.args.length < args.length - optional) {
    const count = optional ? `${args.length - optional} or ${args.length}` : args.length || 'no';
    return [
      errorAt(
        source.place(node),
        'function',
        `${node.name} takes ${count} parameter${count === 1 ? '' : 's'}: ${usage}.`,
      ),
    ];
  }
  // Whether FileMaker converts a parameter's type is unknown, so a mismatch is left for the server to judge.
  return node.args.map((arg, index) => {
    const wanted = args[index] ?? 'unknown';
    const given = typeOf(arg, source.table);
    if (accepts(wanted, given)) return undefined;
    const message = `${node.name} works on ${NOUNS[wanted]}, and ${shorten(written(arg, source))} is ${NOUNS[given]}.`;
    return warningAt(
      source.place(arg),
      'type',
      message,
      wanted === 'text' && arg.kind === 'literal' ? [quoteText(arg.value)] : [],
      false,
    );
  });
}
