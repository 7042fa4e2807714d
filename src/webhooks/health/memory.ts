import * as z from 'zod';

const queueMark = z.object({
  /** How many entries the queue held, and a digest of them. */
  length: z.number(),
  digest: z.string(),
  /** When it last moved, or was first seen. */
  since: z.number(),
  /** It has also stood still through several looks in quick succession. */
  isConfirmed: z.boolean().optional(),
});

const seenWebhook = z.object({
  /** Stays the same through edits. Both sides of an unfinished edit have the same one. */
  identity: z.string(),
  ref: z.string(),
  key: z.string().optional(),
  title: z.string(),
  table: z.string(),
  /** With its secrets masked. */
  url: z.string(),
  /** A digest of the fields and the filter. */
  query: z.string(),
  /** A test, a probe or a relay made it, and removes it when it is no longer needed. */
  isTemporary: z.boolean().optional(),
  /** An expected entry matched it, and so will report it if it goes. */
  isExpected: z.boolean().optional(),
  queue: queueMark.optional(),
  goneSince: z.number().optional(),
});

const seenFile = z.object({ name: z.string(), webhooks: z.array(seenWebhook), goneSince: z.number().optional() });

const refusedLogin = z.object({
  /** Null for the server's list of files. */
  database: z.string().nullable(),
  /** The latest tries, oldest first. */
  times: z.array(z.number()),
  /** Without the server's own words, which might quote the login. */
  error: z.object({
    kind: z.enum(['credentials', 'privilege']),
    message: z.string(),
    advice: z.string(),
    code: z.string().optional(),
  }),
});

/** What one check hands to the next. It is plain JSON and holds no secret. Times are milliseconds since 1970. */
export const memorySchema = z.object({
  version: z.literal(1),
  files: z.array(seenFile),
  refusedLogins: z.array(refusedLogin).optional(),
});

export type QueueMark = z.infer<typeof queueMark>;
export type SeenWebhook = z.infer<typeof seenWebhook>;
export type SeenFile = z.infer<typeof seenFile>;
export type RefusedLogin = z.infer<typeof refusedLogin>;
export type Memory = z.infer<typeof memorySchema>;

export const emptyMemory: Memory = { version: 1, files: [] };
