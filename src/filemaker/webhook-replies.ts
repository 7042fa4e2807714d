import * as z from 'zod';
import type { QueueEntry, Webhook, WebhookList } from './webhook.ts';

// FileMaker's replies to the webhook calls, in both of their spellings.

const integer = z.union([
  z.number(),
  z
    .string()
    .regex(/^-?\d+$/)
    .transform(Number),
]);
const text = z
  .string()
  .nullish()
  .transform((value) => value ?? '');
const headerValue = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const headers = z.union([z.record(z.string(), headerValue), z.tuple([]).transform(() => ({}))]).nullish();

const entrySchema = z.object({
  operation: text,
  rowIDs: z.array(integer).nullish(),
  status: text,
  lastErrorCode: integer.nullish(),
  lastErrorMessage: text,
  sendAttempts: integer.nullish(),
});
type WireEntry = z.infer<typeof entrySchema>;

/** Whether an entry is exactly as recorded. Each poll may bring 10,000, and zod would hold up the page for them. */
function isPlainEntry(entry: Partial<Record<keyof WireEntry, unknown>> | null | undefined): boolean {
  return (
    typeof entry?.operation === 'string' &&
    Array.isArray(entry.rowIDs) &&
    entry.rowIDs.every(Number.isInteger) &&
    typeof entry.status === 'string' &&
    typeof entry.lastErrorCode === 'number' &&
    typeof entry.lastErrorMessage === 'string' &&
    typeof entry.sendAttempts === 'number'
  );
}

const queueSchema = z
  .union([z.custom<WireEntry[]>((queue) => Array.isArray(queue) && queue.every(isPlainEntry)), z.array(entrySchema)])
  .transform((queue) =>
    queue.map((entry): QueueEntry => ({
      operation: entry.operation,
      rowIds: entry.rowIDs ?? [],
      status: entry.status,
      errorCode: entry.lastErrorCode ?? 0,
      errorMessage: entry.lastErrorMessage,
      attempts: entry.sendAttempts ?? 0,
    })),
  );

const ids = { webhookID: integer.optional(), webHookID: integer.optional() };

const itemSchema = z
  .object({
    ...ids,
    webhook: z.string().optional(),
    url: z.string().optional(),
    tableName: z.string(),
    select: text,
    filter: text,
    headers,
    endpointHeaders: headers,
    queryHeaders: headers,
    notifySchemaChanges: z.union([z.boolean(), z.number().transform(Boolean), z.stringbool()]).nullish(),
    maxFailedAttempts: integer.nullish(),
    pendingOperations: queueSchema.nullish(),
  })
  .transform((item, context): Webhook => {
    const id = item.webhookID ?? item.webHookID;
    const url = item.webhook ?? item.url;
    if (id === undefined || url === undefined) {
      context.addIssue('a webhook lacks its id or URL');
      return z.NEVER;
    }
    return {
      id,
      url,
      table: item.tableName,
      select: item.select,
      filter: item.filter,
      headers: { ...item.headers, ...item.endpointHeaders },
      notifySchemaChanges: item.notifySchemaChanges ?? false,
      ...(typeof item.maxFailedAttempts === 'number' && { maxFailedAttempts: item.maxFailedAttempts }),
      ...(item.queryHeaders && { queryHeaders: item.queryHeaders }),
      queue: item.pendingOperations ?? [],
    };
  });

const items = z.preprocess((list) => (isEmpty(list) ? [] : list), z.array(itemSchema));

function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/**
 * The shape of an empty list is unknown, so its key may be absent. The processor's status must then show that FileMaker
 * sent the reply, and not a gateway with its "OK". A list under a third name must not read as empty either.
 */
function isListWithoutKey(status: string | undefined, reply: object): boolean {
  if (status === undefined || /^(?:ok|up|down|success|error|fail\w*)$/i.test(status)) return false;
  // Only ACTIVE is known. Another word with a message beside it is more likely a gateway's.
  const filled = Object.entries(reply).filter(([key, value]) => !key.startsWith('@') && value !== null);
  if (!/^active$/i.test(status)) return /^[A-Z_]+$/.test(status) && filled.length === 1;
  return Object.values(reply).every((value) => typeof value !== 'object' || isEmpty(value));
}

export const listReply = z
  .looseObject({
    status: z.string().optional(),
    Status: z.string().optional(),
    webhooks: items.optional(),
    WebHook: items.optional(),
  })
  .refine(
    (reply) => reply.webhooks ?? reply.WebHook ?? isListWithoutKey(reply.status ?? reply.Status, reply),
    'the reply is not a list of webhooks',
  )
  .transform((reply): WebhookList => ({
    status: reply.status ?? reply.Status,
    webhooks: reply.webhooks ?? reply.WebHook ?? [],
  }));

export const getReply = z.union([itemSchema, z.object({ webhook: itemSchema }).transform((reply) => reply.webhook)]);

const result = z.object(ids).transform((value) => value.webhookID ?? value.webHookID);

export const resultReply = z
  .object({ webhookResult: result.optional(), webHookResult: result.optional() })
  .transform((reply) => reply.webhookResult ?? reply.webHookResult)
  .pipe(z.number('the reply names no webhook id'));
