import * as z from 'zod';
import './configure-zod.ts';

const scalar = z.union([
  z.string(),
  z.number(),
  z.null(),
  z.boolean(),
  z.strictObject({ '@number': z.string() }),
  z.strictObject({ '@failed': z.literal(true) }),
]);

/** A field's value. `@number` holds digits that a JavaScript number would lose; `@failed` is FileMaker's `?`. */
export const cellSchema = z
  .union([scalar, z.array(scalar)])
  // A value of a kind that no version sends today is shown as its JSON.
  .or(z.unknown().transform((value) => JSON.stringify(value)));
export type Cell = z.infer<typeof cellSchema>;

export const recordSchema = z.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'a record is not an object',
);

/** Parses in place. A sweep reads millions of cells, so only the rare ones that are not plain go through zod. */
export function parseCells(values: Record<string, unknown>): asserts values is Record<string, Cell> {
  for (const name in values) {
    const value = values[name];
    if (typeof value !== 'string' && typeof value !== 'number' && value !== null)
      values[name] = cellSchema.parse(value);
  }
}

// What needs no repair is passed over in long runs, which is several times quicker than token by token. A JavaScript
// number keeps any 15 digits.
const SOUND_TEXT = String.raw`"[^"\\\0-\x1f]*(?:\\[^\0-\x1f][^"\\\0-\x1f]*)*"`;
const SOUND_NUMBER = String.raw`(?:0|-?[1-9]\d{0,14}|-?(?:0|[1-9]\d{0,8})\.\d{0,5}[1-9])(?![\d.eE])`;
const SOUND_RUN = String.raw`(?:${SOUND_TEXT}|[^"?\d.-]|${SOUND_NUMBER}){1,2000}`;
// The closing quote is optional so that a cut-off string is left whole, for JSON.parse to refuse.
const OTHER_TOKEN = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"?|\?|-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?`;
const TOKEN = new RegExp(`(${SOUND_RUN})|${OTHER_TOKEN}`, 'g');
// oxlint-disable-next-line no-control-regex -- these are the characters that need escaping
const CONTROL = /[\u0000-\u001f]/g;

/**
 * Mends the invalid JSON of version 22 without touching text: a bare `?`, `.5`, and raw control characters.
 * With `asCells`, a `?` and a number that would lose digits become the marked values of {@link Cell}.
 */
export function repairJson(text: string, asCells = false): string {
  return text.replace(TOKEN, (token, soundRun: string | undefined) => {
    if (soundRun !== undefined) return token;
    if (token.startsWith('"')) return token.replace(CONTROL, (character) => JSON.stringify(character).slice(1, -1));
    if (token === '?') return asCells ? '{"@failed":true}' : 'null';
    const digits = token.replace(/^(-?)\./, '$10.');
    return asCells && String(Number(digits)) !== digits ? `{"@number":"${digits}"}` : digits;
  });
}

/** Gives `undefined` for text that is not JSON even when mended. */
export function parseJson(text: string, asCells = false): unknown {
  return (asCells ? undefined : parseValid(text)) ?? parseValid(repairJson(text, asCells));
}

function parseValid(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function cellText(cell: Cell | undefined): string {
  if (cell === null || cell === undefined) return '';
  if (Array.isArray(cell)) return cell.map(cellText).join(' | ');
  if (typeof cell !== 'object') return String(cell);
  return '@number' in cell ? cell['@number'] : '?';
}

/** Indented JSON in which cells stand as FileMaker wrote them. */
export function formatJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    /\{\n\s*"@(?:number": "([^"]*)"|failed": true)\n\s*\}/g,
    (_, digits: string | undefined) => digits ?? '?',
  );
}
