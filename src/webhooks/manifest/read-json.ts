import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { inputError } from '../../filemaker/errors.ts';
import { toStrictJson } from './loose-json.ts';

const CAUSES: Partial<Record<string, string>> = {
  PropertyNameExpected: 'a key in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing, or a double quote inside text is not written as \\"',
  CloseBraceExpected: 'a closing } is missing; the file may be cut off',
  CloseBracketExpected: 'a closing ] is missing; the file may be cut off',
  EndOfFileExpected: 'more follows after the end',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'text is not closed on its line',
  InvalidEscapeCharacter: 'a backslash in text must be written as \\\\',
  InvalidCharacter: 'text holds a tab or another control character',
};

/** A message names the place and never quotes it: the line may hold a secret. */
function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|[\r\n\v\u2028\u2029]/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

function causeOf(text: string, { error, offset }: ParseError): string {
  if (/[‘’“”„]/.test(text.charAt(offset)))
    return 'a word processor may have changed this text; check its quotes and dashes, and put it in straight double quotes';
  return CAUSES[printParseErrorCode(error)] ?? 'this is not JSON; text goes in double quotes, with \\" for one inside';
}

function valueOf(node: Node, text: string, place: (offset: number) => string): unknown {
  const children = node.children ?? [];
  if (node.type === 'array') return children.map((child) => valueOf(child, text, place));
  // As written, so that a long number in a header keeps its digits.
  if (node.type === 'number') return text.slice(node.offset, node.offset + node.length);
  if (node.type !== 'object') return node.value;
  const seen = new Set<string>();
  return Object.fromEntries(
    children.map(({ children: [key, value] = [], offset }) => {
      const name = String(key?.value);
      const folded = name.trim().toLowerCase();
      if (seen.has(folded)) throw inputError(`"${name}" is there twice, the second time at ${place(offset)}.`);
      seen.add(folded);
      return [name, value && valueOf(value, text, place)];
    }),
  );
}

/** Reads JSON as people copy it (see loose-json.ts), with comments and trailing commas. Numbers come as text. */
export function readJson(written: string): unknown {
  const { text, originalOffset } = toStrictJson(written);
  if (text.trim() === '') throw inputError('The file is empty.');
  const place = (offset: number): string => placeOf(written, originalOffset(offset));
  try {
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true });
    const [first] = errors;
    if (first) throw inputError(`The file cannot be read at ${place(first.offset)}: ${causeOf(text, first)}.`);
    const value = tree && valueOf(tree, text, place);
    // A log or a FileMaker calculation holds the JSON as one quoted text.
    return typeof value === 'string' && /^\s*[{[]/.test(value) ? readJson(value) : value;
  } catch (error) {
    throw error instanceof RangeError ? inputError('The file is nested too deeply to be a file of webhooks.') : error;
  }
}
