import { isSafeBare, mayWorkBare, nearestNames, quoteName } from '../names.ts';
import { findField, rowFields, type Table } from '../schema.ts';
import { accepts } from './functions.ts';
import { errorAt, shorten, warningAt, type FilterProblem } from './problem.ts';
import type { Token } from './tokens.ts';
import { quoteText, readValue } from './values.ts';
import { readName, type WrittenName } from './written-name.ts';

const suggestions = new WeakMap<Table, Map<string, string[]>>();

/** The result is cached, since the same misspelt name is checked again at every keystroke. */
function nearestFields(name: string, table: Table): string[] {
  const known = suggestions.get(table) ?? new Map<string, string[]>();
  const nearest =
    known.get(name) ??
    nearestNames(
      name,
      [...table.fields, ...rowFields].map((field) => field.name),
    );
  suggestions.set(table, known.set(name, nearest));
  return nearest;
}

export function checkName(token: Token, table: Table | undefined): FilterProblem | undefined {
  if (token.unclosed) {
    const closed = `"${token.text.slice(1)}"`;
    return errorAt(token, 'quotes', 'This double quote is never closed.', closed === '""' ? [] : [closed], false);
  }
  if (/^["“„”]{2}$/.test(token.text)) {
    return errorAt(token, 'quotes', 'Text goes in single quotes. Double quotes are for field names.', ["''"]);
  }
  const written = readName(token.text, table);
  if (table && written.foreign) return checkRelatedField(token, written, table);
  // Some hosts leave ids out of the schema, so an id that is not found there may still be valid.
  const unlisted = /^FMFID:\d+$/.test(written.name) && !table?.fields.some((field) => field.id);
  if (table && !written.field && !unlisted) return checkUnknown(token, written, table);
  return checkSpelling(token, written, table !== undefined);
}

function checkSpelling(token: Token, written: WrittenName, checked: boolean): FilterProblem | undefined {
  const { field, quoted, parses, suffix } = written;
  const name = field?.name.toLowerCase() === written.name.toLowerCase() ? field.name : (field?.id ?? written.name);
  const proper = quoteName(name) + suffix;

  if (written.table !== undefined && !parses) {
    const message = 'A filter names the field alone, without its table.';
    return errorAt(token, 'table-name', message, [proper], checked);
  }
  if (quoted && quoteName(name) === name) return errorAt(token, 'quotes', `${name} must not be in quotes.`, [proper]);
  if (!parses && /[“„”]/.test(token.text)) {
    const fixes = checked || !token.expected ? [proper] : [quoteText(written.name), proper];
    return errorAt(token, 'quotes', 'FileMaker does not understand curly quotes.', fixes);
  }
  if (!parses && (quoted || isSafeBare(written.name)) && suffix) {
    return errorAt(token, 'syntax', 'A repetition goes in square brackets.', [proper]);
  }
  if (!quoted && parses && mayWorkBare(written.name) && (checked || !token.expected)) {
    const message = `Some servers cannot read ${shorten(written.name)} without double quotes.`;
    return warningAt(token, 'bare-name', message, [proper]);
  }
  if (!quoted && (!parses || !isSafeBare(written.name))) {
    const message =
      name.toLowerCase() === 'id'
        ? `FileMaker cannot read ${written.name} without double quotes: the webhook would freeze.`
        : `${shorten(written.name)} needs double quotes, like any name with spaces, punctuation or accents.`;
    const kept =
      !checked && written.table !== undefined ? token.text.slice(0, token.text.lastIndexOf(written.name)) : '';
    return errorAt(
      token,
      'bare-name',
      message,
      checked || !token.expected ? [kept + proper] : [quoteText(token.text), proper],
    );
  }
  if (name !== written.name) {
    const maybeText = token.expected === 'text' && quoted ? [quoteText(written.name)] : [];
    return errorAt(token, 'name-case', `This field is spelt ${name}.`, [proper, ...maybeText]);
  }
  return undefined;
}

function checkUnknown(token: Token, written: WrittenName, table: Table): FilterProblem {
  const { name, quoted, suffix } = written;
  const plain = written.table === undefined && suffix === '';
  const value = plain || !quoted ? (quoted ? name : token.text) : undefined;
  const typed = readValue(value ?? '').filter(({ type }) => type === token.expected);
  if (typed.length > 0) {
    const message = `A ${token.expected} is written without quotes. Double quotes are for field names.`;
    const literals = typed.map(({ literal }) => literal);
    return errorAt(token, 'quotes', message, literals, typed.length === 1 && !typed[0]?.assumed);
  }

  const nearest = nearestFields(name, table)
    .filter((near) => accepts(token.expected ?? 'unknown', findField(table, near)?.type ?? 'unknown'))
    .map((near) => quoteName(near) + suffix);
  const missing = `${table.name} has no field called ${shorten(name)}.`;
  if (
    value !== undefined &&
    !name.startsWith('FMFID:') &&
    (token.expected === 'text' || token.expected === 'unknown')
  ) {
    const message = `${missing} Text goes in single quotes${quoted ? '; double quotes are for field names' : ''}.`;
    const certain = quoted && token.expected === 'text' && nearest.length === 0;
    return { ...errorAt(token, 'unknown-field', message, [quoteText(value), ...nearest], certain), field: name };
  }
  return { ...errorAt(token, 'unknown-field', missing, nearest, false), field: name };
}

/** Checks only the form of a reference to a related table. The server decides whether it is allowed. */
function checkRelatedField(token: Token, written: WrittenName, table: Table): FilterProblem | undefined {
  const { name, suffix, table: prefix = '' } = written;
  const related = table.relations.find((relation) => relation.toLowerCase() === prefix.toLowerCase());
  const path = (first: string): string =>
    `${/^[A-Za-z]\w*$/.test(first) ? first : quoteName(first)}/${quoteName(name)}${suffix}`;
  if (written.parses) {
    if (written.quoted || isSafeBare(name) || mayWorkBare(name)) return undefined;
    const kept = token.text.slice(0, token.text.length - name.length - suffix.length);
    return errorAt(token, 'bare-name', `${name} needs double quotes.`, [kept + quoteName(name) + suffix]);
  }
  if (token.expected === 'text' && !token.text.includes('::') && !written.quoted) {
    return errorAt(token, 'quotes', 'Text goes in single quotes.', [quoteText(token.text)], false);
  }
  const own = findField(table, name);
  const fixes = [...(related ? [path(related)] : []), ...(own ? [quoteName(own.name) + suffix] : [])];
  const message = related
    ? `A field of a related table is written ${path(related)}.`
    : `This filter runs on ${table.name}, and ${shorten(prefix)} is not related to it.`;
  return errorAt(token, 'table-name', message, fixes, false);
}
