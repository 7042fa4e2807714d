import type { SyntaxNode, Tree } from '@lezer/common';
import type { BinaryOperator, Expression, FieldReference, LiteralType, ParseResult, Span } from './ast.ts';
import { parser } from './parser.generated.ts';

export const MAX_LENGTH = 8000;
const MAX_NESTING = 50;

const NESTING = new Set(['Group', 'Call', 'List', 'Negation', 'Minus']);
const OPERATORS: BinaryOperator[] = [
  'eq',
  'ne',
  'gt',
  'ge',
  'lt',
  'le',
  'and',
  'or',
  'add',
  'sub',
  'mul',
  'div',
  'divby',
  'mod',
];
const LITERALS: Record<string, LiteralType> = {
  Number: 'number',
  Date: 'date',
  Time: 'time',
  Timestamp: 'timestamp',
  Boolean: 'boolean',
  Null: 'null',
};
/** The ranges that OData's grammar allows for dates and times. They accept 30 February. */
const IN_RANGE =
  /^(?:\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T?)?(?:(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)[.\d]*)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)?)?$/i;

type Failure = Span & { message: string };

/** Reads a filter as strictly as FileMaker does. It never throws. */
export function parseFilter(text: string): ParseResult {
  if (text.length > MAX_LENGTH) {
    const message = `This filter has ${text.length.toLocaleString('en')} characters. The limit is 8,000.`;
    return { ok: false, error: { from: MAX_LENGTH, to: text.length, message } };
  }
  const tree = parser.parse(text);
  const error = firstFailure(tree, text);
  return error ? { ok: false, error } : { ok: true, expression: toExpression(tree.topNode, text) };
}

function firstFailure(tree: Tree, text: string): Failure | undefined {
  let failure: Failure | undefined;
  let depth = 0;
  tree.iterate({
    enter: ({ name, type, from, to }) => {
      if (failure) return false;
      if (type.isError) {
        failure = unexpected(text, from);
      } else if (NESTING.has(name) && ++depth > MAX_NESTING) {
        failure = { from, to, message: `This filter is nested more than ${MAX_NESTING} levels deep.` };
      } else if (/^(?:Date|Time|Timestamp)$/.test(name) && !IN_RANGE.test(text.slice(from, to))) {
        failure = { from, to, message: `${text.slice(from, to)} is not a real ${name.toLowerCase()}.` };
      }
      return true;
    },
    leave: ({ name }) => {
      if (NESTING.has(name)) depth--;
    },
  });
  return failure;
}

function unexpected(text: string, position: number): Failure {
  const found = /"[^"]*"|'[^']*'|[\p{L}\p{N}_.:-]+|[^ \t\r\n]/u.exec(text.slice(position));
  if (!found) return { from: text.length, to: text.length, message: 'The filter ends too early.' };
  const from = position + found.index;
  return { from, to: from + found[0].length, message: `FileMaker does not expect ${found[0].slice(0, 40)} here.` };
}

function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (!'(),/-'.includes(child.name)) parts.push(child);
  }
  return parts;
}

/** An expression's span excludes the parentheses around it. Its parent's span includes them. */
function toExpression(node: SyntaxNode, text: string): Expression {
  const span = { from: node.from, to: node.to };
  const written = (part: SyntaxNode): string => text.slice(part.from, part.to);
  const convert = (part: SyntaxNode): Expression => toExpression(part, text);
  const [first = node, ...rest] = partsOf(node);
  const last = rest.at(-1) ?? first;

  switch (node.name) {
    case 'Filter':
    case 'Group':
      return convert(first);
    case 'Chain':
      return toChain(first, rest, text);
    case 'Negation':
      return { ...span, kind: 'not', operand: convert(last) };
    case 'Minus':
      return { ...span, kind: 'negate', operand: convert(last) };
    case 'Membership':
      return { ...span, kind: 'in', operand: convert(first), items: partsOf(last).map(convert) };
    case 'Call':
      return { ...span, kind: 'call', name: written(first).toLowerCase(), args: rest.map(convert) };
    case 'Field':
      return toField(node, text);
    case 'TypeName':
      return { ...span, kind: 'type', name: written(node) };
    case 'Text':
      return { ...span, kind: 'literal', type: 'text', value: written(node).slice(1, -1).replaceAll("''", "'") };
    default:
      return { ...span, kind: 'literal', type: LITERALS[node.name] ?? 'null', value: written(node) };
  }
}

function toChain(first: SyntaxNode, rest: SyntaxNode[], text: string): Expression {
  let left = toExpression(first, text);
  for (let index = 0; index < rest.length; index += 2) {
    const [word = first, right = first] = rest.slice(index, index + 2);
    const operator = OPERATORS.find((known) => known === text.slice(word.from, word.to).toLowerCase()) ?? 'and';
    left = { from: first.from, to: right.to, kind: 'binary', operator, left, right: toExpression(right, text) };
  }
  return left;
}

function toField(node: SyntaxNode, text: string): FieldReference {
  const field: FieldReference = { from: node.from, to: node.to, kind: 'field', name: '', quoted: false };
  for (const { name, from, to } of partsOf(node)) {
    const written = text.slice(from, to);
    if (name === 'Repetition') field.repetition = Number(written.slice(1, -1));
    else if (name === 'TypeName') field.cast = written;
    else {
      if (field.name) field.table = field.table ? `${field.table}/${field.name}` : field.name;
      field.quoted = name === 'QuotedName';
      field.name = field.quoted ? written.slice(1, -1).replaceAll('""', '"') : written;
    }
  }
  return field;
}
