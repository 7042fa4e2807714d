import type { FieldType } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { userHeaders } from '../definition/identity.ts';
import { isSecretHeader, SECRET_HEADER } from '../definition/secrets.ts';
import type { PayloadModel } from './payload-model.ts';
import { HEAD, SERVER } from './receiver-template.ts';

/** The webhook's headers that could hold its secret, likeliest first. */
export function secretHeaders(spec: WebhookSpec): string[] {
  const rank = (name: string): number =>
    name.toLowerCase() === SECRET_HEADER.toLowerCase() ? 2 : Number(/auth|secret|token|key/i.test(name));
  return Object.keys(userHeaders(spec))
    .filter(isSecretHeader)
    .sort((a, b) => rank(b) - rank(a));
}

/**
 * Every name in the generated code and its comments goes through this, so none can inject code. Invisible characters
 * are escaped.
 */
function literal(text: string): string {
  return JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) =>
    character
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join(''),
  );
}

const DECLARATIONS: Record<FieldType, string> = {
  text: 'z.string().nullish()',
  number: 'orEmpty(z.union([z.number(), digits.transform(Number)]))',
  date: 'orEmpty(z.iso.date()); // Stays text: a Date would shift it by the time zone',
  time: 'orEmpty(z.string())',
  timestamp: 'orEmpty(z.iso.datetime({ offset: true, local: true }).transform((value) => new Date(value)))',
  container: 'orEmpty(z.string().transform((value) => Buffer.from(value, "base64")))',
  unknown: 'z.unknown().optional()',
};
const NUMBER_AS_TEXT = 'orEmpty(z.union([digits, z.number().transform(String)])); // Stays text, to lose no digit';

const REPEATING = `const repeating = <T extends z.ZodType>(type: T) =>
  z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(type)).nullish();`;

function modelCode({ members, numbersAsText }: PayloadModel): string {
  const declarations = Object.entries({ ...DECLARATIONS, ...(numbersAsText && { number: NUMBER_AS_TEXT }) })
    .filter(([type]) => members.some((member) => member.type === type))
    .map(([type, code]) => `const ${type}Field = ${code}${code.includes('//') ? '' : ';'}`);

  // No JavaScript object takes __proto__ as an ordinary key.
  const names = new Set(members.map(({ name }) => name));
  let protoName = '__proto__';
  while (names.has(protoName)) protoName += '_';
  const named = members.map((member) => (member.name === '__proto__' ? { ...member, name: protoName } : member));
  const renames = named.filter(({ key, name }) => key !== name);

  return [
    ...declarations,
    ...(members.some(({ repeats }) => repeats) ? [REPEATING] : []),
    '',
    '// Every field is optional: what FileMaker sends for a deleted record is not documented.',
    'const recordModel = z.object({',
    '  "@odata.id": z.string().optional(),',
    ...named.map(
      ({ name, type, repeats }) => `  ${literal(name)}: ${repeats ? `repeating(${type}Field)` : `${type}Field`},`,
    ),
    '});',
    '',
    '// Keys of the payload that have another name in the model.',
    ...(renames.length === 0
      ? ['const NAMES = new Map<string, string>();']
      : [
          'const NAMES = new Map([',
          ...renames.map(({ key, name }) => `  [${literal(key)}, ${literal(name)}],`),
          ']);',
        ]),
  ].join('\n');
}

/** A receiver in TypeScript that needs only Node and zod. It holds the secret header's name, never its value. */
export function receiverCode(model: PayloadModel, secretHeader: string): string {
  return [HEAD, modelCode(model), '', `const SECRET_HEADER = ${literal(secretHeader.toLowerCase())};`, SERVER].join(
    '\n',
  );
}
