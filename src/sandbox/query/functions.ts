import { parseFailure, syntaxError } from '../behaviour/fault.ts';
import { requireType, type Operand, type Term, type TermType } from './terms.ts';

interface Definition {
  takes: TermType[][];
  required?: number;
  gives: TermType;
  apply: (...args: Operand[]) => Operand;
}

const DAY = 86_400_000;
const TEXT: TermType[] = ['text'];
const NUMBER: TermType[] = ['number'];
const WITH_DATE: TermType[] = ['date', 'timestamp'];
const WITH_TIME: TermType[] = ['time', 'timestamp'];

const textFunction = (gives: TermType, apply: (text: string) => Operand): Definition => ({
  takes: [TEXT],
  gives,
  apply: (text) => apply(String(text ?? '')),
});

const twoTextFunction = (gives: TermType, apply: (text: string, other: string) => Operand): Definition => ({
  takes: [TEXT, TEXT],
  gives,
  apply: (text, other) => apply(String(text ?? ''), String(other ?? '')),
});

const numberFunction = (
  takes: TermType[],
  apply: (value: number) => number,
  gives: TermType = 'number',
): Definition => ({
  takes: [takes],
  gives,
  apply: (value) => (value === null ? null : apply(Number(value))),
});

const timestampFunction = (apply: () => number): Definition => ({ takes: [], gives: 'timestamp', apply });

function matches(text: string, pattern: string): boolean {
  try {
    return new RegExp(pattern).test(text);
  } catch {
    throw parseFailure(pattern);
  }
}

const definitions = new Map<string, Definition>(
  Object.entries({
    contains: twoTextFunction('boolean', (text, part) => text.includes(part)),
    startswith: twoTextFunction('boolean', (text, part) => text.startsWith(part)),
    endswith: twoTextFunction('boolean', (text, part) => text.endsWith(part)),
    matchespattern: twoTextFunction('boolean', matches),
    indexof: twoTextFunction('number', (text, part) => text.indexOf(part)),
    concat: twoTextFunction('text', (text, other) => text + other),
    length: textFunction('number', (text) => text.length),
    tolower: textFunction('text', (text) => text.toLowerCase()),
    toupper: textFunction('text', (text) => text.toUpperCase()),
    trim: textFunction('text', (text) => text.trim()),
    substring: {
      takes: [TEXT, NUMBER, NUMBER],
      required: 2,
      gives: 'text',
      apply: (text, start, length = Infinity) =>
        String(text ?? '').slice(Number(start), Number(start) + Number(length)),
    } satisfies Definition,
    year: numberFunction(WITH_DATE, (time) => new Date(time).getUTCFullYear()),
    month: numberFunction(WITH_DATE, (time) => new Date(time).getUTCMonth() + 1),
    day: numberFunction(WITH_DATE, (time) => new Date(time).getUTCDate()),
    hour: numberFunction(WITH_TIME, (time) => new Date(time).getUTCHours()),
    minute: numberFunction(WITH_TIME, (time) => new Date(time).getUTCMinutes()),
    second: numberFunction(WITH_TIME, (time) => new Date(time).getUTCSeconds()),
    date: numberFunction(WITH_DATE, (time) => Math.floor(time / DAY) * DAY, 'date'),
    time: numberFunction(WITH_TIME, (time) => time - Math.floor(time / DAY) * DAY, 'time'),
    totaloffsetminutes: numberFunction(['timestamp'], () => 0),
    totalseconds: numberFunction(['time'], (time) => time / 1000),
    now: timestampFunction(() => Date.now()),
    mindatetime: timestampFunction(() => Date.parse('0001-01-01T00:00:00Z')),
    maxdatetime: timestampFunction(() => Date.parse('4000-12-31T23:59:59Z')),
    round: numberFunction(NUMBER, (value) => Math.sign(value) * Math.round(Math.abs(value))),
    floor: numberFunction(NUMBER, Math.floor),
    ceiling: numberFunction(NUMBER, Math.ceil),
  }),
);

export function callTerm(name: string, args: Term[]): Term {
  const definition = definitions.get(name);
  if (!definition) throw syntaxError(name);
  const { takes, required = takes.length, gives, apply } = definition;
  if (args.length < required || args.length > takes.length) throw parseFailure(name);
  args.forEach((arg, index) => requireType(arg, ...(takes[index] ?? [])));
  return { type: gives, evaluate: (row) => apply(...args.map((arg) => arg.evaluate(row))) };
}
