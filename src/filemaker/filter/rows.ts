import { quoteName } from '../names.ts';
import type { FieldType } from '../schema.ts';
import type { ComparisonOperator, Expression } from './ast.ts';
import { parseFilter } from './parse.ts';
import { quoteText, readValue, type Reading } from './values.ts';

const COMPARISONS = ['eq', 'ne', 'gt', 'ge', 'lt', 'le'] as const;
const SEARCHES = ['contains', 'startswith', 'endswith'] as const;

export type RowOperator =
  | ComparisonOperator
  | (typeof SEARCHES)[number]
  | 'lacks'
  | 'empty'
  | 'filled'
  | 'null'
  | 'not-null';

export interface Row {
  /** Empty until one is chosen. */
  field: string;
  operator: RowOperator;
  /** How `value` is written in the filter. */
  type: 'text' | Reading['type'];
  value: string;
}

export interface Rows {
  match: 'and' | 'or';
  rows: Row[];
}

/**
 * Written in place of a missing field or value. It does not parse, so an unfinished row blocks saving instead of being
 * dropped.
 */
const MISSING = '?';

export function takesValue(operator: RowOperator): boolean {
  return !['empty', 'filled', 'null', 'not-null'].includes(operator);
}

export function operatorsFor(type: FieldType): RowOperator[] {
  if (type === 'container') return ['not-null', 'null'];
  if (type !== 'text' && type !== 'unknown') return [...COMPARISONS, 'null', 'not-null'];
  return ['eq', 'ne', 'contains', 'lacks', 'startswith', 'endswith', 'empty', 'filled', 'gt', 'ge', 'lt', 'le'];
}

/** Changes the row's field, keeping the operator and the value where they still apply. */
export function withField(row: Row, field: string, fieldType: FieldType): Row {
  const type = fieldType === 'container' || fieldType === 'unknown' ? 'text' : fieldType;
  const operators = operatorsFor(fieldType);
  const operator = operators.includes(row.operator) ? row.operator : (operators[0] ?? 'eq');
  const kept = { field, operator, type, value: row.value };
  return type === row.type || literalOf(kept) !== undefined ? kept : { ...kept, value: '' };
}

/** The row's value as OData writes it. Undefined if the value is missing, invalid or ambiguous. */
export function literalOf({ type, value }: Row): string | undefined {
  if (type === 'text') return value === '' ? undefined : quoteText(value);
  const readings = readValue(value).filter((reading) => reading.type === type);
  return readings.length === 1 && !readings[0]?.assumed ? readings[0]?.literal : undefined;
}

export function isFinished(row: Row): boolean {
  return row.field !== '' && (!takesValue(row.operator) || literalOf(row) !== undefined);
}

export function rowsToText({ match, rows }: Rows): string {
  return rows.map(rowToText).join(` ${match} `);
}

function rowToText(row: Row): string {
  const field = row.field === '' ? MISSING : quoteName(row.field);
  const value = literalOf(row) ?? MISSING;
  switch (row.operator) {
    case 'contains':
    case 'startswith':
    case 'endswith':
      return `${row.operator}(${field},${value})`;
    case 'lacks':
      return `not contains(${field},${value})`;
    case 'empty':
      return `length(${field}) eq 0`;
    case 'filled':
      return `length(${field}) gt 0`;
    case 'null':
      return `${field} eq null`;
    case 'not-null':
      return `${field} ne null`;
    default:
      return `${field} ${row.operator} ${value}`;
  }
}

/** Undefined if the filter cannot be expressed exactly as builder rows. */
export function textToRows(text: string): Rows | undefined {
  if (text.trim() === '') return { match: 'and', rows: [] };
  const parsed = parseFilter(text);
  if (!parsed.ok) return undefined;
  const root = parsed.expression;
  const match = root.kind === 'binary' && root.operator === 'or' ? 'or' : 'and';
  const terms = (node: Expression): Expression[] =>
    node.kind === 'binary' && node.operator === match ? [...terms(node.left), ...terms(node.right)] : [node];
  const rows = terms(root).map(toRow);
  return rows.every((row) => row !== undefined) ? { match, rows } : undefined;
}

function toRow(node: Expression): Row | undefined {
  if (node.kind === 'not') {
    const inner = toRow(node.operand);
    return inner?.operator === 'contains' ? { ...inner, operator: 'lacks' } : undefined;
  }
  if (node.kind === 'call') {
    const search = SEARCHES.find((name) => name === node.name);
    const row = search && node.args.length === 2 ? valueRow(node.args[0], search, node.args[1]) : undefined;
    return row?.type === 'text' ? row : undefined;
  }
  if (node.kind !== 'binary' || node.right.kind !== 'literal') return undefined;
  const { left, right } = node;
  const operator = COMPARISONS.find((known) => known === node.operator);
  if (left.kind === 'call') {
    const isLength = left.name === 'length' && left.args.length === 1 && right.type === 'number' && right.value === '0';
    return isLength && (operator === 'eq' || operator === 'gt')
      ? fieldRow(left.args[0], operator === 'eq' ? 'empty' : 'filled')
      : undefined;
  }
  if (right.type === 'null' && (operator === 'eq' || operator === 'ne'))
    return fieldRow(left, operator === 'eq' ? 'null' : 'not-null');
  return operator && valueRow(left, operator, right);
}

function fieldRow(node: Expression | undefined, operator: RowOperator): Row | undefined {
  if (node?.kind !== 'field' || (node.table ?? node.repetition ?? node.cast) !== undefined) return undefined;
  return { field: node.name, operator, type: 'text', value: '' };
}

function valueRow(
  field: Expression | undefined,
  operator: RowOperator,
  value: Expression | undefined,
): Row | undefined {
  const base = fieldRow(field, operator);
  if (!base || value?.kind !== 'literal' || value.type === 'null' || value.type === 'boolean') return undefined;
  const row = { ...base, type: value.type, value: value.value };
  return literalOf(row) === undefined ? undefined : row;
}
