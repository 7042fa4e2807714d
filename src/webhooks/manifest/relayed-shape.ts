// Reads a relayed entry. Its keys and rules are those of the relay's own schema, so the two cannot drift apart.
import * as z from 'zod';
import { relayedDefinitionSchema } from '../relayed/definition.ts';
import { fill, flatten, namesOf, type Template } from './placeholders.ts';
import type { RelayedEntry } from './relayed-entry.ts';
import { flag, foldKey, headerPairs, headerTemplates, isObject, keyed, select, template, text } from './shapes.ts';

const NUMBER = 'must be a number.';
const number = z
  .string(NUMBER)
  .trim()
  .regex(/^-?\d+(?:\.\d+)?(?:e\+?\d+)?$/i, NUMBER)
  .transform(Number);

/** Each kind of destination is told by its first key. */
function lenientUnion(options: readonly z.core.$ZodType[]): z.ZodType {
  const kinds = options.map((option) => ({
    key: option instanceof z.ZodObject ? (Object.keys(option.shape)[0] ?? '') : '',
    schema: lenient(option),
  }));
  return z.any().transform((value: unknown, context) => {
    const written = isObject(value) ? Object.keys(value).map(foldKey) : [];
    const result = kinds.find(({ key }) => written.includes(foldKey(key)))?.schema.safeParse(value);
    if (!result) context.addIssue(`must be an object with one of ${kinds.map(({ key }) => `"${key}"`).join(', ')}.`);
    for (const { path, message } of result?.error?.issues ?? []) context.addIssue({ code: 'custom', path, message });
    return result?.data;
  });
}

/** Takes the same loose forms as a direct entry does, and gives values of the types that `schema` wants. */
function lenient(schema: z.core.$ZodType): z.ZodType {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return lenient(schema.unwrap()).optional();
  if (schema instanceof z.ZodUnion) return lenientUnion(schema.options);
  if (schema instanceof z.ZodObject)
    return keyed(Object.fromEntries(Object.entries(schema.shape).map(([key, each]) => [key, lenient(each)])));
  if (schema instanceof z.ZodBoolean) return flag;
  if (schema instanceof z.ZodNumber) return number;
  if (schema instanceof z.ZodArray) return select;
  if (schema instanceof z.ZodRecord) return headerPairs.transform((pairs) => Object.fromEntries(pairs));
  if (schema instanceof z.ZodEnum) return text.trim().toLowerCase();
  return schema instanceof z.ZodString ? text.trim() : z.unknown();
}

const templatesSchema = z.object({
  to: z.object({ url: template.optional(), secret: template.optional(), headers: headerTemplates }),
});

const hasPlaceholder = (each: Template): boolean => namesOf(each).length > 0;

/** A placeholder's value is not known yet, so a valid one stands in for it. The plan checks the real one. */
function withStandIns({ url = [], secret, headers }: z.output<typeof templatesSchema>['to']): object {
  const filled = (each: Template): string => flatten(fill(each, new Map(namesOf(each).map((name) => [name, 'x']))));
  return {
    url: hasPlaceholder(url) ? 'https://receiver.invalid/' : flatten(url),
    secret: secret && !hasPlaceholder(secret) ? flatten(secret) : undefined,
    headers: Object.fromEntries(headers.map(([name, value]) => [name, filled(value)])),
  };
}

export const relayedEntry: z.ZodType<RelayedEntry> = lenient(relayedDefinitionSchema).transform((loose, context) => {
  const refuse = ({ issues }: z.ZodError, lead = ''): never => {
    for (const { path, message } of issues) context.addIssue({ code: 'custom', path, message: lead + message });
    return z.NEVER;
  };
  const templates = templatesSchema.safeParse(loose);
  if (!templates.success) return refuse(templates.error);
  const { url, secret, headers } = templates.data.to;
  const { data, error } = relayedDefinitionSchema.safeParse(
    url && isObject(loose) ? { ...loose, to: withStandIns(templates.data.to) } : loose,
  );
  if (error) return refuse(error, 'is not valid. ');
  return {
    ...data,
    name: data.name || undefined,
    to: 'url' in data.to ? { url: url ?? [], secret, headers } : data.to,
  };
});
