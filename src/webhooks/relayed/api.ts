// What the relay's API takes and gives, under `relay/`. Times are milliseconds since 1970.
import * as z from 'zod';
import { relayedDefinitionSchema } from './definition.ts';

export const troubleSchema = z.object({ cause: z.string(), nextStep: z.string(), since: z.number() });
export type Trouble = z.infer<typeof troubleSchema>;

const sweepSchema = z.object({ endedAt: z.number(), durationMs: z.number(), rows: z.number(), deep: z.boolean() });

export const readingSchema = z.object({
  /** Whether the first sweep has ended. Changes count from then on. */
  filled: z.boolean().default(false),
  /** The sweep under way. `total` is known for the first one. */
  sweep: z.object({ rows: z.number(), total: z.number().nullable(), deep: z.boolean() }).nullable().default(null),
  lastSweep: sweepSchema.nullable().default(null),
  /** `schema`: the definition no longer fits the table, which holds the webhook. `server`: the whole file cannot be read. */
  trouble: troubleSchema
    .extend({ kind: z.enum(['schema', 'server', 'reading']) })
    .nullable()
    .default(null),
  /** A mass deletion that waits for a person: `count` of the `of` records that the receiver holds. */
  heldDeletions: z.object({ count: z.number(), of: z.number() }).nullable().default(null),
  /** The last Verify of a mirror found a difference, and nobody has mended it. */
  mirrorDiffers: z.boolean().default(false),
});

export const sendingSchema = z.object({
  lastDeliveredAt: z.number().nullable().default(null),
  /** Set while the receiver is down, and only probed. */
  outage: z.object({ since: z.number(), summary: z.string() }).nullable().default(null),
  /** From the receiver's `Retry-After`. */
  notBefore: z.number().default(0),
  /** While this lies ahead, a script is in a long run, or may be since its reply was lost. */
  scriptBusyUntil: z.number().optional(),
});
export type Sending = z.infer<typeof sendingSchema>;

/** Records on which a script loops. `rowIds` names the first few. */
const heldRecordsSchema = z.object({ count: z.number(), since: z.number(), rowIds: z.array(z.number()) });
export type HeldRecords = z.infer<typeof heldRecordsSchema>;

export const relayedWebhookSchema = z.object({
  /** With its secrets in clear, as FileMaker lists those of a direct webhook. */
  definition: relayedDefinitionSchema,
  /** Rises with each edit. */
  revision: z.number(),
  /** `gone`: the receiver answered 410. */
  paused: z.enum(['user', 'gone']).nullable(),
  /** Until then, deliveries also carry a signature by the secret before this one. */
  oldSecretUntil: z.number().nullable(),
  reading: readingSchema,
  sending: sendingSchema,
  heldRecords: heldRecordsSchema.nullable().default(null),
  /** Events that wait to be sent, and when the oldest was made. */
  pending: z.number(),
  pendingSince: z.number().nullable(),
  /** The waiting event that has failed most often. */
  retrying: z
    .object({ seq: z.number(), rowId: z.number().nullable(), attempts: z.number(), summary: z.string() })
    .nullable(),
  /** Events that ran out of retries. */
  failed: z.number(),
});
export type RelayedWebhook = z.infer<typeof relayedWebhookSchema>;

export const doorbellSchema = z.object({
  table: z.string(),
  /** `unproven`: the test ring is under way, or the table has no record to ring for. */
  state: z.enum(['ringing', 'unproven', 'silent']),
  /** Why it is silent. */
  trouble: troubleSchema.nullable(),
});
export type Doorbell = z.infer<typeof doorbellSchema>;

/** `GET relay/status` */
export const relayStatusSchema = z.object({
  database: z.string(),
  now: z.number(),
  sweepEverySeconds: z.number(),
  /** Set while the store cannot be written. */
  storeTrouble: troubleSchema.nullable(),
  /** Their names. Where they are is never told. */
  mirrors: z.array(z.string()).default([]),
  doorbells: z.array(doorbellSchema),
  webhooks: z.array(relayedWebhookSchema),
});
export type RelayStatus = z.infer<typeof relayStatusSchema>;

/** `POST relay/check`: any of these forbids saving. */
export const relayedProblemsSchema = z.object({
  problems: z.array(z.object({ part: z.enum(['table', 'select', 'filter', 'to']), message: z.string() })),
});
export type RelayedProblem = z.infer<typeof relayedProblemsSchema>['problems'][number];

export const eventTypes = [
  'record.created',
  'record.updated',
  'record.deleted',
  'schema.changed',
  'webhook.test',
] as const;
export type EventType = (typeof eventTypes)[number];

/**
 * `failed` ran out of retries. `superseded` failed, and a newer event of its record took its place. `replayed` and
 * `dismissed` failed, and a person dealt with them.
 */
export const eventStates = ['pending', 'delivered', 'failed', 'superseded', 'replayed', 'dismissed'] as const;
export type EventState = (typeof eventStates)[number];

const eventSchema = z.object({
  /** Its place in the history, and its address in this API. */
  seq: z.number(),
  /** The `webhook-id` header, which a replay shares. */
  id: z.string(),
  type: z.enum(eventTypes),
  state: z.enum(eventStates),
  rowId: z.number().nullable(),
  /** The primary key, as JSON text with every digit. */
  key: z.string().nullable(),
  createdAt: z.number(),
  /** When a pending event is tried next. */
  dueAt: z.number(),
  attempts: z.number(),
  /** How the last attempt ended, such as `HTTP 503`. */
  summary: z.string().nullable(),
  replayOf: z.number().nullable(),
});
export type RelayEvent = z.infer<typeof eventSchema>;

/** The query of `GET relay/webhooks/KEY/events`. */
export const historyQuerySchema = z.object({
  state: z.enum(eventStates).optional(),
  type: z.enum(eventTypes).optional(),
  /** A row id, or the value of the primary key. */
  record: z.string().max(500).optional(),
  since: z.coerce.number<number>().int().optional(),
  until: z.coerce.number<number>().int().optional(),
  /** The `next` of the page before. */
  before: z.coerce.number<number>().int().optional(),
  limit: z.coerce.number<number>().int().min(1).max(500).default(50),
});
export type HistoryQuery = z.input<typeof historyQuerySchema>;

/** Newest first. */
export const historySchema = z.object({ events: z.array(eventSchema), next: z.number().nullable() });
export type History = z.infer<typeof historySchema>;

export const eventDetailSchema = eventSchema.extend({
  body: z.string(),
  /** A replay could put an old value over a newer one, so it needs `force`. */
  outdated: z.boolean(),
  /** The latest 100, newest first. Secrets are masked in `request` and `reply`. */
  log: z.array(
    z.object({
      at: z.number(),
      durationMs: z.number(),
      delivered: z.boolean(),
      status: z.number().nullable(),
      summary: z.string(),
      request: z.string(),
      reply: z.string(),
    }),
  ),
});
export type EventDetail = z.infer<typeof eventDetailSchema>;

export const countSchema = z.object({ count: z.number() });
export const seqSchema = z.object({ seq: z.number() });
