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

export function addBody(spec: WebhookSpec): Record<string, unknown> {
  return {
    webhook: spec.url,
    tableName: spec.table,
    select: spec.select,
    filter: spec.filter,
    headers: spec.headers,
    notifySchemaChanges: spec.notifySchemaChanges,
    ...(spec.maxFailedAttempts ? { maxFailedAttempts: spec.maxFailedAttempts } : {}),
    ...(Object.keys(spec.queryHeaders ?? {}).length > 0 && { queryHeaders: spec.queryHeaders }),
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
