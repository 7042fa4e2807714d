import { parseName } from '../names.ts';
import { findField, type Field, type Table } from '../schema.ts';
import { parseFilter } from './parse.ts';

/** What a person meant by a field reference, however they wrote it. */
export interface WrittenName {
  name: string;
  quoted: boolean;
  /** FileMaker's parser accepts it as written. */
  parses: boolean;
  table?: string;
  /** The repetition and the cast, as OData writes them. */
  suffix: string;
  /** It names a table other than the filter's own, whose fields are not known here. */
  foreign: boolean;
  field?: Field;
}

export function readName(text: string, table: Table | undefined): WrittenName {
  // A fast path that skips the parser: most names are plain, and a long filter has hundreds.
  const [, inQuotes, plain = inQuotes] = /^(?:"([^":]+)"|([A-Za-z]\w*))$/.exec(text) ?? [];
  if (plain !== undefined) {
    const field = table && findField(table, plain);
    return { name: plain, quoted: inQuotes !== undefined, parses: true, suffix: '', foreign: false, field };
  }

  const whole = table && !text.startsWith('"') ? findField(table, text) : undefined;
  const parsed = parseFilter(text);
  const reference = parsed.ok && parsed.expression.kind === 'field' ? parsed.expression : undefined;
  // FileMaker allows no `::` in a name, so even inside quotes it separates a table from a field.
  const [, outer, inner] = /^([^]+?)::([^]+)$/.exec(reference?.name ?? '') ?? [];
  const strict = inner === undefined ? reference : undefined;
  if (whole)
    return { name: text, quoted: false, parses: strict?.name === text, suffix: '', foreign: false, field: whole };

  const loose = text.replace(/\/Edm\.\w+$/, '').replace(/[“”„]/g, '"');
  const {
    name,
    quoted,
    table: prefix,
    repetition,
  } = reference && inner ? { ...reference, table: outer, name: inner } : (strict ?? parseName(loose));
  const suffix = (repetition === undefined ? '' : `[${repetition}]`) + (/\/Edm\.\w+$/.exec(text)?.[0] ?? '');
  const own = [table?.name, table?.id].some((known) => known?.toLowerCase() === prefix?.toLowerCase());
  const foreign = prefix !== undefined && table !== undefined && !own;
  const field = table && !foreign ? findField(table, name) : undefined;
  return { name, quoted, parses: strict !== undefined, table: prefix, suffix, foreign, field };
}
