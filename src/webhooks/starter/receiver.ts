import type { FieldType } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { userHeaders } from '../definition/identity.ts';
import { isSecretHeader, SECRET_HEADER } from '../definition/secrets.ts';
import type { Member, PayloadModel, RelayedModel } from './payload-model.ts';
import * as common from './receiver-template.ts';
import * as signed from './signed-template.ts';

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

const NUMBER_OR_LONG = 'orEmpty(z.union([z.number(), digits])); // Text if it has more digits than a number can hold';

const REPEATING = `const repeating = <T extends z.ZodType>(type: T) =>
  z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(type)).nullish();`;

/** `keys` are given for the relay's events, which have the primary key beside the record. */
function modelCode({ members, numbersAsText }: PayloadModel, keys?: readonly Member[]): string {
  const all = [...members, ...(keys ?? [])];
  const number = keys ? NUMBER_OR_LONG : numbersAsText ? NUMBER_AS_TEXT : DECLARATIONS.number;
  const declarations = Object.entries({ ...DECLARATIONS, number })
    .filter(([type]) => all.some((member) => member.type === type))
    .map(([type, code]) => `const ${type}Field = ${code}${code.includes('//') ? '' : ';'}`);

  // No JavaScript object takes __proto__ as an ordinary key.
  const names = new Set(all.map(({ name }) => name));
  let protoName = '__proto__';
  while (names.has(protoName)) protoName += '_';
  const nameOf = ({ name }: Member): string => (name === '__proto__' ? protoName : name);
  const renames = all.map((member) => ({ ...member, name: nameOf(member) })).filter(({ key, name }) => key !== name);
  const line = (member: Member): string =>
    `  ${literal(nameOf(member))}: ${member.repeats ? `repeating(${member.type}Field)` : `${member.type}Field`},`;

  return [
    ...declarations,
    ...(all.some(({ repeats }) => repeats) ? [REPEATING] : []),
    '',
    ...(keys
      ? ['const keyModel = z.looseObject({', ...keys.map(line), '});', '', 'const recordModel = z.object({']
      : [
          '// Every field is optional: what FileMaker sends for a deleted record is not documented.',
          'const recordModel = z.object({',
          '  "@odata.id": z.string().optional(),',
        ]),
    ...members.map(line),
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
  return [
    common.DIRECT_HEAD,
    common.PAYLOAD_HANDLERS,
    common.FIELD_HELPERS,
    `${modelCode(model)}\n`,
    common.NAMED,
    common.PAYLOAD_DISPATCH,
    `const SECRET_HEADER = ${literal(secretHeader.toLowerCase())};`,
    common.DIRECT_RECEIVE,
    common.SERVER,
  ].join('\n');
}

/** A receiver for a relayed webhook, in either shape, that verifies the relay's signature. It holds no secret. */
export function signedReceiverCode(model: RelayedModel): string {
  const isEvents = model.shape === 'events';
  return [
    signed.SIGNED_HEAD,
    isEvents ? signed.EVENT_HANDLER : common.PAYLOAD_HANDLERS,
    common.FIELD_HELPERS,
    `${modelCode(model, isEvents ? model.keys : undefined)}\n`,
    common.NAMED,
    isEvents ? signed.EVENT_DISPATCH : common.PAYLOAD_DISPATCH,
    signed.SIGNED_RECEIVE,
    common.SERVER,
  ].join('\n');
}
