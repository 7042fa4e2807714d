import * as z from 'zod';
import { nearestNames, parseSelect } from '../../filemaker/names.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { isManagedHeader } from '../definition/identity.ts';
import type { Entry } from './entry.ts';
import { isReservedName, namesOf, parseTemplate, type HeaderTemplates } from './placeholders.ts';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const foldKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, '');

const LIKELY_INTENDED: Partial<Record<string, string>> = {
  tablename: 'table',
  webhook: 'url',
  fields: 'select',
  id: 'key',
};

/** An object whose keys may be in any case, where null counts as absent and an unknown key is an error. */
export function keyed<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const known = Object.keys(shape);
  const byFolded = new Map(known.map((key) => [foldKey(key), key]));
  return z.preprocess(
    (value, context) => {
      if (!isObject(value)) return value;
      const found = new Map<string, unknown>();
      for (const [written, each] of Object.entries(value)) {
        const key = byFolded.get(foldKey(written));
        if (key === undefined) {
          const meant =
            known.find((other) => other === LIKELY_INTENDED[foldKey(written)]) ?? nearestNames(written, known)[0];
          const hint = meant ? `Did you mean "${meant}"?` : `The keys are ${known.join(', ')}.`;
          context.addIssue(`"${written.slice(0, 40)}" is not a known key. ${hint}`);
        } else if (found.has(key)) context.addIssue(`"${key}" is there twice.`);
        else found.set(key, each ?? undefined);
      }
      return Object.fromEntries(found);
    },
    z.object(shape, 'It must be an object, in { }.'),
  );
}

export const text = z.string({ error: ({ input }) => (input === undefined ? 'is missing.' : 'must be text.') });
const required = text.trim().min(1, 'is empty.');
const label = text
  .trim()
  .optional()
  .transform((value) => value || undefined);
export const flag = z
  .union([z.boolean(), z.string().trim().pipe(z.stringbool())], 'must be true or false.')
  .default(false);
const WHOLE = 'must be a whole number, 0 or more.';
export const wholeNumber = z
  .string(WHOLE)
  .trim()
  .regex(/^\d{1,15}(?:\.0+)?$/, WHOLE)
  .transform(Number);

export const select = z
  .union(
    [z.string().transform((list) => parseSelect(list).map((item) => item.text)), z.array(z.string())],
    'must be a list of field names, or one text with commas.',
  )
  // Dropping a blank item could leave none, which sends every field.
  .refine((items) => items.every((item) => item.trim() !== ''), 'holds an empty name.')
  .default([]);

export const template = z.string().transform((written, context) => {
  const parsed = parseTemplate(written);
  const reserved = parsed && namesOf(parsed).find(isReservedName);
  if (!parsed) context.addIssue('has a ${ that starts no placeholder. Write ${NAME}, or $${ for the two characters.');
  if (reserved) context.addIssue(`names \${${reserved}}, which is the FileMaker login and never goes to a receiver.`);
  return parsed ?? [];
});

/** As pairs, since a record would lose a header named `__proto__`. FileMaker writes an empty object as `[]`. */
export const headerPairs = z
  .unknown()
  .optional()
  .transform((value, context): [string, string][] => {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return [];
    if (!isObject(value)) context.addIssue('must be an object, such as {"Authorization": "${TOKEN}"}.');
    return Object.entries(isObject(value) ? value : {}).map(([name, each]) => {
      if (typeof each !== 'string' && typeof each !== 'boolean')
        context.addIssue(`needs text as the value of ${name}.`);
      return [name.trim(), String(each)];
    });
  });

export const headerTemplates = headerPairs.transform((pairs, context): HeaderTemplates =>
  pairs.map(([name, value]) => {
    const { data, error } = template.safeParse(value);
    if (error) context.addIssue(`at ${name} ${error.issues[0]?.message}`);
    if (isManagedHeader(name)) context.addIssue(`holds ${name}, which this app sets. Use "key" and "name".`);
    return [name, data ?? []];
  }),
);

export const entryShape = {
  key: label,
  name: label,
  table: required,
  url: required.pipe(template),
  select,
  filter: text.trim().default(''),
  headers: headerTemplates,
  notifySchemaChanges: flag,
  maxFailedAttempts: wholeNumber.default(0),
  queryHeaders: headerTemplates,
};

export const ownEntry: z.ZodType<Entry> = keyed(entryShape);

const headerMap = headerPairs.transform((pairs) => Object.fromEntries(pairs));
export const ignoredKeys = z.unknown().optional();
export const contextKeys = { '@context': ignoredKeys, '@odata.context': ignoredKeys };

/** An item of a `Webhook.GetAll` reply in either spelling, or the body of `Webhook.Add`. Its values are literal. */
export const fileMakerItem: z.ZodType<Webhook> = keyed({
  webhookID: wholeNumber.default(0),
  webhook: required.optional(),
  url: required.optional(),
  tableName: required,
  select: text.default(''),
  filter: text.default(''),
  headers: headerMap,
  endpointHeaders: headerMap,
  queryHeaders: headerMap,
  notifySchemaChanges: flag,
  maxFailedAttempts: wholeNumber.default(0),
  pendingOperations: ignoredKeys,
  ...contextKeys,
}).transform((item, context) => {
  const url = item.webhook ?? item.url ?? '';
  if (url === '') context.addIssue('"webhook", the URL, is missing.');
  if (url !== (item.url ?? url)) context.addIssue('"webhook" and "url" differ. Keep one.');
  const { select, filter, notifySchemaChanges, maxFailedAttempts, queryHeaders } = item;
  const headers = { ...item.headers, ...item.endpointHeaders };
  // What a server listed is meant as it stands. In a body that someone wrote, this would overwrite a real secret.
  const placeholder = /\$\{\w+\}/.exec(JSON.stringify([url, headers, queryHeaders]))?.[0];
  if (placeholder && item.webhookID === 0)
    context.addIssue(`${placeholder} is not filled in a Webhook.Add body. Write the entry with "table" and "url".`);
  const options = { notifySchemaChanges, maxFailedAttempts, queryHeaders };
  return { id: item.webhookID, table: item.tableName, url, select, filter, headers, ...options, queue: [] };
});
