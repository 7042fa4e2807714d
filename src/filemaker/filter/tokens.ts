import { findField, type Table } from '../schema.ts';
import type { Span } from './ast.ts';
import { functions, type ValueType } from './functions.ts';
import { readValue } from './values.ts';
import { readName } from './written-name.ts';

/**
 * The grammar knows only what FileMaker accepts. This scanner also tokenizes invalid text, so that each mistake can be
 * reported, and patched before the grammar reads the rest.
 */
export interface Token extends Span {
  kind: 'pasted' | 'space' | 'operator' | 'not' | '(' | ')' | ',' | 'function' | 'text' | 'name' | 'value' | 'other';
  text: string;
  /** Its closing quote is missing. */
  unclosed?: boolean;
  /** The type that a value at this position should have. Not set for the field that is being tested. */
  expected?: ValueType;
}

export interface Scan {
  tokens: Token[];
  /** What may come next. */
  wants: 'operand' | 'operator';
  expected?: ValueType;
  /** The type of the last operand. */
  type: ValueType;
  /** The last operand ends a whole condition. */
  compared: boolean;
  open: Bracket[];
}

interface Bracket {
  /** The types that its items should have, the last one repeating. Absent for plain parentheses. */
  items?: (ValueType | undefined)[];
  returns: ValueType;
  compared: boolean;
}

type Match = Pick<Token, 'kind' | 'text' | 'unclosed'>;

const sticky = (source: string): RegExp => new RegExp(source, 'iuy');
const WORDS = String.raw`(?:eq|ne|gt|ge|lt|le|and|or|add|sub|mul|divby|div|mod|neq|gte|lte|equals|is not|is|like|contains|startswith|endswith)(?=[\s('"]|$)|in(?=\s*\()`;
const SYMBOLS = String.raw`<>|[!=<>]=|=[<>]|[=≠≥≤<>]|&&|\|\||(?<=\s)[-+*/&|](?=\s)`;
// Tried only at the start of a run of white space, or a long run would take quadratic time.
const BOUNDARY = String.raw`(?!(?<=\s)\s)(?:\s+(?:${WORDS})|\s*(?:${SYMBOLS}|[(),;"“„‘]|(?<!\p{L})'|&\$|$))`;
const BARE = String.raw`(?:(?!${BOUNDARY})[^])+`;
const QUOTED = String.raw`(?:"(?:[^"]|"")*"|[“„”][^"“”]*["“”]|"[^"“”]*”)`;

const PASTED = sticky(String.raw`^(?:[^\s'"]*[?&])?(?:\$|%24)filter\s*=\s*|&\$\w+=[^]*`);
const OPERATOR = sticky(`${WORDS}|${SYMBOLS}`);
const MISPLACED = sticky(String.raw`(?:and|or|eq|ne|gt|ge|lt|le)(?=\s)|${SYMBOLS}`);
const NOT = sticky(String.raw`not(?=[\s("]|$)|!(?!=)|-(?=[\p{L}("])`);
const TEXT = sticky(
  String.raw`'(?:[^']|''|(?<=[\p{L}\\])'(?=\p{L})(?!${WORDS}))*'(?!')|['‘’‚\x60´][^]*?['‘’\x60´](?![\p{L}'])`,
);
const NAME = sticky(
  String.raw`(?:${BARE}(?<=/|::)(?=["“„]))?(?:${QUOTED}(?:/|::))*(?:${QUOTED}|(?!”)${BARE})(?:\[\d+\]|\(\d+\))?(?:/Edm\.\w+)?`,
);
const UNCLOSED_TEXT = sticky(String.raw`['‘’][^]*?(?=\s+(?:and|or)\s|[\s)]*$)`);
const UNCLOSED_NAME = sticky(String.raw`["“„”](?:${BARE})?`);
const CALL = sticky(String.raw`[\p{L}_][\p{L}\d_./]*(?=\s*\()`);
const COMMA_NUMBER = sticky(String.raw`[-+]?[$€£]?[\d.]*(?:,\d[\d.]*)+`);
const GET = sticky(String.raw`get\s*\(\s*current(?:date|timestamp|time)\s*\)`);
const VALUE = /^(?:null|true|false|\?|Edm\.\w+|[-+]?\d[\d\s.,:/+TZ-]*)$/i;
const LOGICAL = /^(?:and|or|&&?|\|\|?)$/i;
const ARITHMETIC = /^(?:add|sub|mul|div|divby|mod|[-+*/])$/i;
const BOUNDARIES = new RegExp(BOUNDARY, 'giu');

export function scan(text: string, table?: Table): Scan {
  const state: Scan = { tokens: [], wants: 'operand', type: 'unknown', compared: false, open: [] };
  const start = text.search(/[^ \t\r\n]|$/);
  for (let from = start; from < text.length;) {
    if (' \t\r\n'.includes(text.charAt(from))) {
      from++;
      continue;
    }
    // The pasted prefix is anchored to the start, which white space may precede.
    const pasted = from === start ? take(PASTED, text.slice(from), 0) : take(PASTED, text, from);
    const match: Match = pasted ? { kind: 'pasted', text: pasted } : next(text, from, state, table);
    const token = { ...match, from, to: from + match.text.length, expected: state.expected };
    advance(state, token, table);
    state.tokens.push(token);
    from = token.to;
  }
  return state;
}

function take(pattern: RegExp, text: string, from: number): string | undefined {
  pattern.lastIndex = from;
  return pattern.exec(text)?.[0];
}

function next(text: string, from: number, state: Scan, table: Table | undefined): Match {
  const char = text.charAt(from);
  if (char === '(' || char === ')') return { kind: char, text: char };
  if (char === ',' || char === ';') return { kind: ',', text: char };
  if (/[\s\u200b]/.test(char)) return { kind: 'space', text: char };
  const operator = state.wants === 'operator' && take(OPERATOR, text, from);
  if (operator) return { kind: 'operator', text: operator };

  const match = operand(text, from, state.open.at(-1)?.items !== undefined);
  const known = table && !/["“„'‘]/.test(char) && !text.startsWith('not ', from) && longestName(text, from, table);
  const longer = known && known.length >= match.text.length + (/^(?:value|function|not)$/.test(match.kind) ? 1 : 0);
  return longer ? { kind: 'name', text: known } : match;
}

function operand(text: string, from: number, listed: boolean): Match {
  const as = (kind: Token['kind'], pattern: RegExp, unclosed?: boolean): Match | undefined => {
    const found = take(pattern, text, from);
    return found ? { kind, text: found, unclosed } : undefined;
  };
  const early =
    as('not', NOT) ??
    as('operator', MISPLACED) ??
    as('text', TEXT) ??
    as('text', UNCLOSED_TEXT, true) ??
    as('value', GET) ??
    (listed ? undefined : as('value', COMMA_NUMBER));
  if (early) return early;

  const call = as('function', CALL);
  const name = as('name', NAME);
  const repetition = name && /\(\d+\)$/.test(name.text) && !functions.has(call?.text.toLowerCase() ?? '');
  if (call && !repetition) return call;
  if (!name) return as('name', UNCLOSED_NAME, true) ?? { kind: 'other', text: text.charAt(from) };
  return VALUE.test(name.text) || readValue(name.text).length > 0 ? { ...name, kind: 'value' } : name;
}

/** An unquoted name may hold anything, as in `Terms and Conditions (old)`: only the table can tell where it ends. */
function longestName(text: string, from: number, table: Table): string | undefined {
  const own = `${table.name.toLowerCase()}::`;
  // A name has at most 100 characters, and the slice must also include the operator after it.
  const ahead = text.slice(from, from + own.length + 115);
  return [...ahead.matchAll(BOUNDARIES)]
    .map(({ index }) => ahead.slice(0, index))
    .findLast((name) => findField(table, name.toLowerCase().startsWith(own) ? name.slice(own.length) : name));
}

function advance(state: Scan, token: Token, table: Table | undefined): void {
  const previous = state.tokens.at(-1);
  const bracket = state.open.at(-1);
  switch (token.kind) {
    case 'operator':
      state.wants = 'operand';
      if (ARITHMETIC.test(token.text)) state.expected = undefined;
      else {
        state.compared = !LOGICAL.test(token.text);
        state.expected =
          state.compared && previous?.kind !== 'text' && previous?.kind !== 'value' ? state.type : undefined;
      }
      return;
    case '(': {
      const called = previous?.kind === 'function';
      const signature = called ? functions.get(previous.text.toLowerCase()) : undefined;
      const listed = previous?.text.toLowerCase() === 'in';
      const items = called ? [undefined, signature?.args[1]] : listed ? [state.expected] : undefined;
      state.open.push({
        items,
        returns: signature?.returns ?? (items ? 'unknown' : 'boolean'),
        compared: state.compared,
      });
      Object.assign(state, { wants: 'operand', expected: items?.[0], compared: false });
      return;
    }
    case ',':
      Object.assign(state, { wants: 'operand', expected: bracket?.items?.at(-1) });
      return;
    case ')':
      state.open.pop();
      Object.assign(state, {
        wants: 'operator',
        expected: undefined,
        type: bracket?.returns ?? 'unknown',
        compared: bracket?.compared ?? false,
      });
      return;
    case 'name':
    case 'text':
    case 'value': {
      const name = token.kind === 'name' ? readName(token.text, table) : undefined;
      const type = name?.suffix.includes('/') ? undefined : name?.field?.type;
      Object.assign(state, { wants: 'operator', expected: undefined, type: type ?? 'unknown' });
      return;
    }
    default:
  }
}
