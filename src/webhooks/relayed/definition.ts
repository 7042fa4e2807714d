import * as z from 'zod';
import { scriptNameProblem } from '../../filemaker/script-name.ts';
import { headerNameProblem, headerValueProblem, urlProblem } from '../definition/validate.ts';

export const DEFAULT_PARALLEL = 8;
export const SCRIPT_PARALLEL = 1;
/** A mirror writes this many events in one transaction. */
export const MIRROR_PARALLEL = 500;
export const MAX_PARALLEL = 64;

/** `whsec_` and 24 to 64 bytes in base64, as Standard Webhooks asks. */
export function secretProblem(secret: string): string | undefined {
  const base64 = /^whsec_((?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?)$/.exec(secret)?.[1];
  const bytes = base64 === undefined ? 0 : atob(base64).length;
  return bytes >= 24 && bytes <= 64 ? undefined : 'A signing secret is whsec_ followed by 24 to 64 bytes in base64.';
}

export function newSecret(): string {
  return `whsec_${btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(32))))}`;
}

export function relayedHeaderProblem(name: string, value: string): string | undefined {
  if (/^(?:webhook-(?:id|timestamp|signature)|connection)$/i.test(name)) return `${name} is set by the relay.`;
  // Some receivers take their own secret under this name.
  const ofName = name.toLowerCase() === 'x-webhook-key' ? undefined : headerNameProblem(name);
  const isUnsendable = /[\u0100-\uffff]/.test(value);
  return (
    ofName ?? headerValueProblem(value) ?? (isUnsendable ? 'A header’s value takes Latin letters only.' : undefined)
  );
}

function checkedText(problemOf: (text: string) => string | undefined): z.ZodString {
  return z.string().superRefine((text, context) => {
    const problem = problemOf(text);
    if (problem) context.addIssue(problem);
  });
}

const urlDestination = z.strictObject({
  url: checkedText(urlProblem),
  /** Left out, a new webhook gets a fresh secret and an edited one keeps its own. */
  secret: checkedText(secretProblem).optional(),
  headers: z
    .record(z.string(), z.string())
    .superRefine((headers, context) => {
      for (const [name, value] of Object.entries(headers)) {
        const problem = relayedHeaderProblem(name, value);
        if (problem) context.addIssue(`Header ${JSON.stringify(name)}: ${problem}`);
      }
    })
    .default({}),
});
export type UrlDestination = z.infer<typeof urlDestination>;

const scriptDestination = z.strictObject({
  script: checkedText(scriptNameProblem),
  /** Left out, the script is in the relay's own file. */
  database: z.string().min(1).optional(),
});
export type ScriptDestination = z.infer<typeof scriptDestination>;

const mirrorDestination = z.strictObject({
  /** A name from `relay --mirror NAME=PATH_OR_URL`. */
  mirror: z.string().min(1, 'Choose a mirror.'),
  table: z.string().min(1, 'Name the SQL table.'),
});
export type MirrorDestination = z.infer<typeof mirrorDestination>;

/** The property that tells each kind, in the order of the union. */
const DESTINATION_KINDS = ['url', 'script', 'mirror'];

const destination = z.union([urlDestination, scriptDestination, mirrorDestination], {
  // Zod's own words are "Invalid input", so give the problems of the kind that was meant.
  error: ({ input, errors }) =>
    errors[DESTINATION_KINDS.findIndex((kind) => kind in Object(input))]
      ?.map(({ path, message }) => [...path, message].join(': '))
      .join(' ') ?? 'A destination has a url, a script or a mirror.',
});

const writtenDefinition = z.strictObject({
  key: z.string().regex(/^\w[\w.:-]{0,99}$/, 'A key takes up to 100 letters, digits, hyphens, dots and underscores.'),
  name: z.string().max(200).optional(),
  table: z.string().min(1, 'Choose a table.'),
  /** As in the file of webhooks: names of fields, or items written as in `select`. Empty means every usual field. */
  select: z.array(z.string().min(1)).default([]),
  filter: z.string().default(''),
  /** Without it, the first sweep only fills the ledger. */
  sendExisting: z.boolean().default(false),
  notifySchemaChanges: z.boolean().default(false),
  /** `filemaker` is the payload of a direct webhook, which has no form for a deletion. */
  shape: z.enum(['events', 'filemaker']).default('events'),
  /** How many records may be under way at once. Left out, the destination's own default holds. */
  parallel: z.int().min(1).max(MAX_PARALLEL).optional(),
  /** Seconds between sweeps that read every record, for values that change without an edit. */
  deepSweepEvery: z.number().min(1).optional(),
  to: destination,
});

/** A mirror always starts with a full fill, and needs the deletions that only events can tell of. */
export const relayedDefinitionSchema = writtenDefinition.overwrite((definition) =>
  'mirror' in definition.to ? { ...definition, sendExisting: true, shape: 'events' as const } : definition,
);
export type RelayedDefinition = z.infer<typeof relayedDefinitionSchema>;
export type RelayedDefinitionInput = z.input<typeof relayedDefinitionSchema>;

export function relayedTitle({ name, key }: Pick<RelayedDefinition, 'name' | 'key'>): string {
  return name || key;
}

/** Only a URL has one. */
export function signingSecret({ to }: Pick<RelayedDefinition, 'to'>): string | undefined {
  return 'url' in to ? to.secret : undefined;
}
