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
const DATED: TermType[] = ['date', 'timestamp'];
const TIMED: TermType[] = ['time', 'timestamp'];

const ofText = (gives: TermType, apply: (text: string) => Operand): Definition => ({
  takes: [TEXT],
  gives,
  apply: (text) => apply(String(text ?? '')),
});

const ofTexts = (gives: TermType, apply: (text: string, other: string) => Operand): Definition => ({
  takes: [TEXT, TEXT],
  gives,
  apply: (text, other) => apply(String(text ?? ''), String(other ?? '')),
});

const ofNumber = (takes: TermType[], apply: (value: number) => number, gives: TermType = 'number'): Definition => ({
  takes: [takes],
  gives,
  apply: (value) => (value === null ? null : apply(Number(value))),
});

const moment = (apply: () => number): Definition => ({ takes: [], gives: 'timestamp', apply });

function matches(text: string, pattern: string): boolean {
  try {
    return new RegExp(pattern).test(text);
  } catch {
    throw parseFailure(pattern);
  }
}

const definitions = new Map<string, Definition>(
  Object.entries({
    contains: ofTexts('boolean', (text, part) => text.includes(part)),
    startswith: ofTexts('boolean', (text, part) => text.startsWith(part)),
    endswith: ofTexts('boolean', (text, part) => text.endsWith(part)),
    matchespattern: ofTexts('boolean', matches),
    indexof: ofTexts('number', (text, part) => text.indexOf(part)),
    concat: ofTexts('text', (text, other) => text + other),
    length: ofText('number', (text) => text.length),
    tolower: ofText('text', (text) => text.toLowerCase()),
    toupper: ofText('text', (text) => text.toUpperCase()),
    trim: ofText('text', (text) => text.trim()),
    substring: {
      takes: [TEXT, NUMBER, NUMBER],
      required: 2,
      gives: 'text',
      apply: (text, start, length = Infinity) =>
        String(text ?? '').slice(Number(start), Number(start) + Number(length)),
    } satisfies Definition,
    year: ofNumber(DATED, (time) => new Date(time).getUTCFullYear()),
    month: ofNumber(DATED, (time) => new Date(time).getUTCMonth() + 1),
    day: ofNumber(DATED, (time) => new Date(time).getUTCDate()),
    hour: ofNumber(TIMED, (time) => new Date(time).getUTCHours()),
    minute: ofNumber(TIMED, (time) => new Date(time).getUTCMinutes()),
    second: ofNumber(TIMED, (time) => new Date(time).getUTCSeconds()),
    date: ofNumber(DATED, (time) => Math.floor(time / DAY) * DAY, 'date'),
    time: ofNumber(TIMED, (time) => time - Math.floor(time / DAY) * DAY, 'time'),
    totaloffsetminutes: ofNumber(['timestamp'], () => 0),
    totalseconds: ofNumber(['time'], (time) => time / 1000),
    now: moment(() => Date.now()),
    mindatetime: moment(() => Date.parse('0001-01-01T00:00:00Z')),
    maxdatetime: moment(() => Date.parse('4000-12-31T23:59:59Z')),
    round: ofNumber(NUMBER, (value) => Math.sign(value) * Math.round(Math.abs(value))),
    floor: ofNumber(NUMBER, Math.floor),
    ceiling: ofNumber(NUMBER, Math.ceil),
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
