import type { BinaryOperator, ComparisonOperator, Expression, Literal } from '../../filemaker/filter/ast.ts';
import { parseFilter } from '../../filemaker/filter/parse.ts';
import type { Row } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { incompatibleTypes, parseFailure, syntaxError, unquotedName } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';
import { resolveColumn } from './columns.ts';
import { callTerm } from './functions.ts';
import { castTerm, columnTerm, compare, isTemporal, operandOf, requireType, type Term } from './terms.ts';

interface Scope {
  table: Table;
  quirks: Quirks;
}

const comparisons: Record<ComparisonOperator, (order: number) => boolean> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
};

const arithmetic = {
  add: (left: number, right: number) => left + right,
  sub: (left: number, right: number) => left - right,
  mul: (left: number, right: number) => left * right,
  div: (left: number, right: number) => left / right,
  divby: (left: number, right: number) => left / right,
  mod: (left: number, right: number) => left % right,
};

const isComparison = (operator: string): operator is ComparisonOperator => operator in comparisons;

function literalTerm({ type, value }: Literal): Term {
  if (type === 'null') return { type, evaluate: () => null };
  if (type === 'timestamp' && !/(Z|[+-]\d\d:\d\d)$/i.test(value)) throw syntaxError(value);
  const operand = operandOf(type, value);
  // Date.parse would take 30 February for 2 March.
  const day = type === 'date' || type === 'timestamp' ? value.slice(0, 10) : undefined;
  if (operand === null || (day && !new Date(day).toISOString().startsWith(day))) throw syntaxError(value);
  return { type, evaluate: () => operand };
}

function comparisonTerm(operator: ComparisonOperator, left: Term, right: Term): Term {
  const types = [left.type, right.type];
  // A quoted date is no error, and matches nothing.
  if (types.includes('text') && types.some(isTemporal)) return { type: 'boolean', evaluate: () => false };
  const bothDated = types.every((type) => type === 'date' || type === 'timestamp');
  if (left.type !== right.type && !bothDated && !types.includes('null')) throw incompatibleTypes();
  const holds = comparisons[operator];
  const ordered = operator !== 'eq' && operator !== 'ne';
  const evaluate = (row: Row): boolean => {
    const [one, other] = [left.evaluate(row), right.evaluate(row)];
    return !(ordered && (one === null || other === null)) && holds(compare(one, other));
  };
  return { type: 'boolean', evaluate };
}

function binaryTerm(operator: BinaryOperator, left: Term, right: Term, quirks: Quirks): Term {
  if (isComparison(operator)) return comparisonTerm(operator, left, right);
  if (operator === 'and' || operator === 'or') {
    const [one, other] = [requireType(left, 'boolean').evaluate, requireType(right, 'boolean').evaluate];
    if (operator === 'and') return { type: 'boolean', evaluate: (row) => one(row) === true && other(row) === true };
    return { type: 'boolean', evaluate: (row) => one(row) === true || other(row) === true };
  }
  if (!quirks.arithmetic) throw syntaxError(operator);
  const [one, other] = [requireType(left, 'number').evaluate, requireType(right, 'number').evaluate];
  const evaluate = (row: Row): number | null => {
    const result = arithmetic[operator](Number(one(row) ?? NaN), Number(other(row) ?? NaN));
    return Number.isFinite(result) ? result : null;
  };
  return { type: 'number', evaluate };
}

function compared(node: Expression, scope: Scope): Term {
  if (node.kind === 'literal' && node.type === 'text' && node.value === '') throw syntaxError("''");
  return compile(node, scope);
}

function compile(node: Expression, scope: Scope): Term {
  const { quirks } = scope;
  switch (node.kind) {
    case 'literal':
      return literalTerm(node);
    case 'type':
      throw syntaxError(node.name);
    case 'field': {
      const column = resolveColumn(scope.table, node, quirks);
      if (!column.field && !quirks.rowIdFilter) throw syntaxError(node.name);
      if (node.cast === undefined) return columnTerm(column);
      if (!quirks.casts) throw syntaxError(node.cast);
      return castTerm(columnTerm(column), node.cast);
    }
    case 'not': {
      const { evaluate } = requireType(compile(node.operand, scope), 'boolean');
      return { type: 'boolean', evaluate: (row) => evaluate(row) === false };
    }
    case 'negate': {
      const { evaluate } = requireType(compile(node.operand, scope), 'number');
      return { type: 'number', evaluate: (row) => (evaluate(row) === null ? null : -Number(evaluate(row))) };
    }
    case 'binary': {
      const side = isComparison(node.operator) ? compared : compile;
      return binaryTerm(node.operator, side(node.left, scope), side(node.right, scope), quirks);
    }
    case 'in': {
      if (!quirks.inOperator) throw syntaxError('in');
      const operand = compile(node.operand, scope);
      const tests = node.items.map((item) => comparisonTerm('eq', operand, compared(item, scope)));
      return { type: 'boolean', evaluate: (row) => tests.some((test) => test.evaluate(row)) };
    }
    case 'call': {
      if (node.name === 'matchespattern' && !quirks.matchesPattern) throw syntaxError('matchesPattern');
      const [value, target, extra] = node.args;
      if (node.name === 'cast' && quirks.casts && value && target?.kind === 'type' && !extra)
        return castTerm(compile(value, scope), target.name);
      const args = node.args.map((arg) => compile(arg, scope));
      return callTerm(node.name, args);
    }
  }
}

/** Checks the filter as FileMaker would, even on an empty table, and returns a function that tests a row. */
export function compileFilter(table: Table, text: string, quirks: Quirks): (row: Row) => boolean {
  if (text.trim() === '') return () => true;
  const parsed = parseFilter(text);
  if (!parsed.ok) {
    if (/(?=\P{ASCII})\p{L}/u.test(text.replaceAll(/"[^"]*"|'[^']*'/g, ''))) throw unquotedName();
    throw syntaxError(text.slice(parsed.error.from, parsed.error.to) || text.slice(parsed.error.from));
  }
  const scope: Scope = { table, quirks };
  const { type, evaluate } = compile(parsed.expression, scope);
  if (type !== 'boolean') throw parseFailure(text);
  return (row) => evaluate(row) === true;
}
