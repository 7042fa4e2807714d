import type { LiteralType } from '../../filemaker/filter/ast.ts';
import type { Row } from '../data/model.ts';
import { FAILED_CALCULATION, repetitionOf, timestampOf } from '../data/values.ts';
import { incompatibleTypes } from '../behaviour/fault.ts';
import type { Column } from './columns.ts';

export type TermType = LiteralType | 'container';

/** Dates, times and timestamps are milliseconds, so that they compare as numbers. */
export type Operand = string | number | boolean | null;

/** A type-checked part of a filter, which can be evaluated for a row. */
export interface Term {
  type: TermType;
  evaluate: (row: Row) => Operand;
}

export const isTemporal = (type: TermType): boolean => type === 'date' || type === 'time' || type === 'timestamp';

/** Null if the text is not a valid value of that type. */
export function operandOf(type: TermType, text: string | number): Operand {
  if (type === 'text') return String(text);
  if (type === 'boolean') return String(text).toLowerCase() === 'true';
  const moment = type === 'time' ? `1970-01-01T${text}Z` : String(text);
  const number = isTemporal(type) ? Date.parse(moment) : Number(text);
  return Number.isNaN(number) ? null : number;
}

export function columnTerm({ type, field, read }: Column): Term {
  const evaluate = (row: Row): Operand => {
    const value = repetitionOf(read(row));
    if (value === null || (field?.calculation && value === FAILED_CALCULATION)) return null;
    return typeof value === 'object' ? value.name : operandOf(type, value);
  };
  return { type, evaluate };
}

export function requireType(term: Term, ...types: TermType[]): Term {
  if (term.type !== 'null' && !types.includes(term.type)) throw incompatibleTypes();
  return term;
}

/** Orders two operands of one type, with null first. */
export function compare(left: Operand, right: Operand): number {
  if (left === right) return 0;
  if (left === null || right === null) return left === null ? -1 : 1;
  return left < right ? -1 : 1;
}

export function textOf(type: TermType, value: string | number | boolean): string {
  if (!isTemporal(type)) return String(value);
  const timestamp = timestampOf(new Date(Number(value)));
  if (type === 'timestamp') return timestamp;
  return type === 'date' ? timestamp.slice(0, 10) : timestamp.slice(11, 19);
}

const castTargets = new Map<string, TermType>([
  ['String', 'text'],
  ['Decimal', 'number'],
  ['Double', 'number'],
  ['Int32', 'number'],
  ['Int64', 'number'],
  ['Date', 'date'],
  ['TimeOfDay', 'time'],
  ['DateTimeOffset', 'timestamp'],
]);

export function castTerm(term: Term, typeName: string): Term {
  const type = castTargets.get(typeName.replace(/^Edm\./, ''));
  if (!type) throw incompatibleTypes();
  const evaluate = (row: Row): Operand => {
    const value = term.evaluate(row);
    if (value === null) return null;
    const text = textOf(term.type, value);
    return operandOf(type, type === 'date' ? text.slice(0, 10) : text);
  };
  return { type, evaluate };
}
