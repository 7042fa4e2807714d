import { quoteName } from '../names.ts';
import { fieldTypeLabels, type Table } from '../schema.ts';
import type { Span } from './ast.ts';
import { accepts, functions, type ValueType } from './functions.ts';
import { searchFields } from './search-fields.ts';
import { scan, type Scan } from './tokens.ts';
import { readName } from './written-name.ts';

/** Accepting a suggestion replaces its span with `insert`. */
export interface Suggestion extends Span {
  kind: 'field' | 'operator' | 'function' | 'value';
  label: string;
  detail: string;
  insert: string;
  /** How far before the end of `insert` the cursor goes. */
  back?: number;
}

type Offer = Omit<Suggestion, keyof Span>;

/** Nobody scrolls through more suggestions than this. Typing more letters narrows the list. */
const MAX_FIELDS = 100;

const ORDER = { gt: 'greater than', ge: 'at least', lt: 'less than', le: 'at most' };
const TIME_ORDER = { gt: 'after', ge: 'on or after', lt: 'before', le: 'on or before' };

/** What may be typed at the cursor, best first. */
export function completeFilter(text: string, cursor: number, table: Table | undefined, now = new Date()): Suggestion[] {
  const head = text.slice(0, cursor);
  const unclosed = scan(head, table).tokens.find((token) => token.unclosed);
  if (unclosed?.kind === 'text') return [];
  if (unclosed) {
    const closed = scan(text, table).tokens.every((token) => !token.unclosed);
    const span = { from: unclosed.from, to: closed ? Math.max(cursor, text.indexOf('"', cursor) + 1) : cursor };
    return withSpan(fields(head.slice(span.from + 1), unclosed.expected, table), span);
  }

  const word = /(?<![\p{L}\d_])[\p{L}\d_]*$/u.exec(head)?.[0] ?? '';
  const span = { from: cursor - word.length, to: cursor + (/^[\p{L}\d_]*/u.exec(text.slice(cursor))?.[0].length ?? 0) };
  const state = scan(head.slice(0, span.from), table);
  const last = state.tokens.at(-1);
  if (state.wants === 'operand') {
    if (state.expected && /^\d/.test(word)) return [];
    const offers = [
      ...startingWith(word, values(state.expected, now)),
      ...fields(word, state.expected, table),
      ...startingWith(word, calls(state.expected)),
    ];
    return withSpan(offers, span);
  }
  if (table && last?.kind === 'name' && !last.text.includes('"') && !readName(last.text, table).field) {
    return withSpan(fields(head.slice(last.from), last.expected, table), { from: last.from, to: span.to });
  }
  if (last?.to === span.from || state.open.at(-1)?.items) return [];
  return operators(state, span).filter(({ label }) => label.startsWith(word.toLowerCase()));
}

const withSpan = (offers: Offer[], span: Span): Suggestion[] => offers.map((offer) => ({ ...offer, ...span }));
const startingWith = (word: string, offers: Offer[]): Offer[] =>
  offers.filter(({ label }) => label.startsWith(word.toLowerCase()));

function fields(query: string, expected: ValueType | undefined, table: Table | undefined): Offer[] {
  return searchFields(table, query)
    .filter(({ type }) => accepts(expected ?? 'unknown', type))
    .slice(0, MAX_FIELDS)
    .map(({ name, type }) => ({ kind: 'field', label: name, detail: fieldTypeLabels[type], insert: quoteName(name) }));
}

function values(expected: ValueType | undefined, now: Date): Offer[] {
  if (!expected) return [];
  const today = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  const value = (insert: string, detail: string): Offer => ({ kind: 'value', label: insert, detail, insert });
  const typed: Partial<Record<ValueType, Offer[]>> = {
    text: [{ ...value("''", 'text'), label: "'…'", back: 1 }],
    date: [value(today, 'a date'), value('date(now())', 'the current date')],
    time: [value('12:00:00', 'a time')],
    timestamp: [value(`${today}T00:00:00Z`, 'a timestamp')],
  };
  return [...(typed[expected] ?? []), value('null', 'no value')];
}

function calls(expected: ValueType | undefined): Offer[] {
  const offers = [...functions]
    .filter(([, { returns }]) => (expected ? returns !== 'boolean' && accepts(expected, returns) : true))
    .map(([name, { args, usage }]): Offer => ({
      kind: 'function',
      label: name,
      detail: usage,
      insert: `${name}()`,
      back: args.length > 0 ? 1 : 0,
    }));
  return expected
    ? offers
    : [...offers, { kind: 'operator', label: 'not', detail: 'the opposite', insert: 'not ()', back: 1 }];
}

function operators({ type, compared, tokens }: Scan, span: Span): Suggestion[] {
  const words = (details: Record<string, string>): Suggestion[] =>
    Object.entries(details).map(([label, detail]) => ({
      ...span,
      kind: 'operator',
      label,
      detail,
      insert: `${label} `,
    }));
  if (compared || type === 'boolean') return words({ and: 'both must hold', or: 'either may hold' });
  if (type === 'container') return words({ 'eq null': 'is empty', 'ne null': 'is not empty' });

  const field = tokens.at(-1);
  const searches =
    type === 'text' && field?.kind === 'name'
      ? ['contains', 'startswith', 'endswith'].map((label): Suggestion => ({
          from: field.from,
          to: span.to,
          kind: 'function',
          label,
          detail: `${label}(field,'text')`,
          insert: `${label}(${field.text},'')`,
          back: 2,
        }))
      : [];
  return [
    ...words({ eq: 'equals', ne: 'does not equal' }),
    ...searches,
    ...words(/date|time/.test(type) ? TIME_ORDER : ORDER),
  ];
}
