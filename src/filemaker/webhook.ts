import * as z from 'zod';

/** What `Webhook.Add` takes. The two optional keys are unknown, not unset, on a server that does not echo them. */
export interface WebhookSpec {
  table: string;
  url: string;
  select: string;
  filter: string;
  headers: Record<string, string>;
  notifySchemaChanges: boolean;
  maxFailedAttempts?: number;
  queryHeaders?: Record<string, string>;
}

export interface QueueEntry {
  /** ADD, UPDATE, DELETE or SCHEMA on known versions. */
  operation: string;
  rowIds: number[];
  status: string;
  errorCode: number;
  errorMessage: string;
  attempts: number;
}

/** An id means something only under the spelling of the file's name that listed it. */
export interface WebhookRef {
  id: number;
  /** Listed only under the other spelling: with `.fmp12` where the root lists the file without, or the reverse. */
  alt?: boolean;
}

export interface Webhook extends WebhookSpec, WebhookRef {
  queue: QueueEntry[];
}

export interface WebhookList {
  /** Of the server's webhook processor; ACTIVE is the only known value. */
  status: string | undefined;
  webhooks: Webhook[];
}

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
  const isProcessorStatus = /^active$/i.test(status) || /^[A-Z_]+$/.test(status);
  return isProcessorStatus && Object.values(reply).every((value) => typeof value !== 'object' || isEmpty(value));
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

export function addBody(spec: WebhookSpec): Record<string, unknown> {
  return {
    webhook: spec.url,
    tableName: spec.table,
    select: spec.select,
    filter: spec.filter,
    headers: spec.headers,
    notifySchemaChanges: spec.notifySchemaChanges,
    ...(spec.maxFailedAttempts ? { maxFailedAttempts: spec.maxFailedAttempts } : {}),
    ...(!isEmpty(spec.queryHeaders) && { queryHeaders: spec.queryHeaders }),
  };
}

/** `3`, or `3-alt` under the other spelling. Unique within a file, and the ID of the routes. */
export function refText(ref: WebhookRef): string {
  return ref.alt ? `${ref.id}-alt` : String(ref.id);
}

export function sortedHeaders(map: Record<string, string> = {}): [string, string][] {
  return Object.entries(map)
    .map(([name, value]): [string, string] => [name.toLowerCase(), value])
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Equal for two webhooks exactly when all that every version echoes of them is equal. */
export function fingerprint(spec: WebhookSpec): string {
  return JSON.stringify([
    spec.table,
    spec.url,
    spec.select,
    spec.filter,
    sortedHeaders(spec.headers),
    spec.notifySchemaChanges,
  ]);
}
