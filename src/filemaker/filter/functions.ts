import type { FieldType } from '../schema.ts';

/** `unknown` means that the checks cannot tell the type. It never causes an error. */
export type ValueType = FieldType | 'boolean';

export interface Signature {
  args: ValueType[];
  /** How many of the last arguments may be left out. */
  optional?: number;
  returns: ValueType;
  usage: string;
}

const search = (name: string, returns: ValueType): [string, Signature] => [
  name,
  { args: ['text', 'text'], returns, usage: `${name}(field,'text')` },
];

const unary = (names: string, arg: ValueType, returns: ValueType): [string, Signature][] =>
  names.split(' ').map((name) => [name, { args: [arg], returns, usage: `${name}(field)` }]);

/** The functions that FileMaker lists in `$metadata`. */
export const functions = new Map<string, Signature>([
  ...['contains', 'startswith', 'endswith'].map((name) => search(name, 'boolean')),
  ...unary('length', 'text', 'number'),
  ...unary('tolower toupper trim', 'text', 'text'),
  search('indexof', 'number'),
  search('concat', 'text'),
  ['substring', { args: ['text', 'number', 'number'], optional: 1, returns: 'text', usage: 'substring(field,0,3)' }],
  ...unary('year month day', 'date', 'number'),
  ...unary('hour minute second', 'time', 'number'),
  ...unary('date', 'timestamp', 'date'),
  ...unary('time', 'timestamp', 'time'),
  ...unary('totaloffsetminutes', 'timestamp', 'number'),
  ...unary('totalseconds', 'unknown', 'number'),
  ...unary('round floor ceiling', 'number', 'number'),
  ...['now', 'mindatetime', 'maxdatetime'].map((name): [string, Signature] => [
    name,
    { args: [], returns: 'timestamp', usage: `${name}()` },
  ]),
  ['cast', { args: ['unknown', 'unknown'], optional: 1, returns: 'unknown', usage: 'cast(field,Edm.String)' }],
]);

/** Whether a function that wants one type takes another: a timestamp holds both a date and a time. */
export function accepts(wanted: ValueType, given: ValueType): boolean {
  if (wanted === given || wanted === 'unknown' || given === 'unknown') return true;
  return given === 'timestamp' && (wanted === 'date' || wanted === 'time');
}
