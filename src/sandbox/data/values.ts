import { Fault } from '../behaviour/fault.ts';
import type { Field, Scalar, Value } from './model.ts';

export const FAILED_CALCULATION = '?';

const shapes = {
  // FileMaker keeps whatever is typed into a number field.
  number: /./s,
  date: /^\d{4}-\d\d-\d\d$/,
  // A time can be a duration of many hours.
  time: /^-?\d{2,}:\d\d:\d\d(\.\d+)?$/,
  timestamp: /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/,
};

/** Tells a number that is kept as its digits from other text in a number field. */
export const isDigits = (text: string): boolean => /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text);

export const timestampOf = (date: Date): string => `${date.toISOString().slice(0, 19)}Z`;

function fitScalar(field: Field, value: Scalar): Scalar {
  // FileMaker has no empty text apart from null.
  if (value === null || value === '') return null;
  if (field.calculation && value === FAILED_CALCULATION) return value;
  if (field.type === 'container') {
    if (typeof value === 'object') return value;
    if (typeof value === 'string') return { name: 'Untitled.dat', type: 'application/octet-stream', base64: value };
  } else if (typeof value !== 'object') {
    if (field.type === 'text') return String(value);
    if (typeof value === 'number' ? field.type === 'number' && Number.isFinite(value) : shapes[field.type].test(value))
      return value;
  }
  throw new Fault(400, 8309, `The value for '${field.name}' is not a valid ${field.type}`);
}

/** The value as the field stores it, or a Fault where it does not fit. */
export function fitValue(field: Field, value: Value): Value {
  const given = Array.isArray(value) ? value : [value];
  const { repetitions = 1 } = field;
  if (given.length > repetitions) throw new Fault(400, 111, `Field repetition is invalid: '${field.name}'`);
  if (repetitions === 1) return fitScalar(field, given[0] ?? null);
  return Array.from({ length: repetitions }, (_, index) => fitScalar(field, given[index] ?? null));
}

export function repetitionOf(value: Value, repetition = 1): Scalar {
  if (Array.isArray(value)) return value[repetition - 1] ?? null;
  return repetition === 1 ? value : null;
}

export const isReadOnly = (field: Field): boolean => Boolean(field.calculation || field.global || field.summaryOf);
