import { decodeLeniently } from '../../filemaker/address.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { looksLikeOwnKey, looksLikeSecret } from './key-shape.ts';

// FileMaker has no names and reuses ids, so a webhook carries these in its own headers, where any browser sees them.
export const NAME_HEADER = 'X-Webhook-Name';
/** Holds our key, unless the receiver takes its secret under this name. */
export const KEY_HEADER = 'X-Webhook-Key';
/** Holds our key wherever `X-Webhook-Key` does not, or would leave a doubt. It has the last word. */
export const MANAGER_KEY_HEADER = 'X-Webhook-Manager-Key';
/** As the value of `X-Webhook-Manager-Key`: there is no key yet, whatever `X-Webhook-Key` looks like. */
const NO_KEY = '(none)';
export const REPLACES_HEADER = 'X-Webhook-Replaces';
/** Marks a webhook that a test or probe made and means to remove. Its value is the time of making. */
export const TEMPORARY_HEADER = 'X-Webhook-Temporary';
/** Marks a webhook through which FileMaker rings a relay. Its value names the relay's store. */
export const DOORBELL_HEADER = 'X-Webhook-Doorbell';

const MANAGED = new Set(
  [NAME_HEADER, MANAGER_KEY_HEADER, REPLACES_HEADER, TEMPORARY_HEADER, DOORBELL_HEADER].map((name) =>
    name.toLowerCase(),
  ),
);

/** Whether only this app may set the header. `X-Webhook-Key` is not among these, since it can be the user's. */
export function isManagedHeader(name: string): boolean {
  return MANAGED.has(name.toLowerCase());
}

export function headerOf(headers: Record<string, string> | undefined, wanted: string): string | undefined {
  return Object.entries(headers ?? {}).find(([name]) => name.toLowerCase() === wanted.toLowerCase())?.[1];
}

/** Sets a header whatever its case was; without a value, removes it. */
export function withHeader(
  headers: Record<string, string>,
  name: string,
  value: string | undefined,
): Record<string, string> {
  const others = Object.entries(headers).filter(([other]) => other.toLowerCase() !== name.toLowerCase());
  return Object.fromEntries(value ? [...others, [name, value]] : others);
}

export function nameOf(spec: WebhookSpec): string | undefined {
  return decodeLeniently(headerOf(spec.headers, NAME_HEADER) ?? '') || undefined;
}

/** What the receiver gets as `X-Webhook-Key`. It may be a secret, so never show it. */
export function sentKeyOf(spec: WebhookSpec): string | undefined {
  return headerOf(spec.headers, KEY_HEADER) || undefined;
}

/** The key that identifies the webhook through edits. Safe to show. */
export function keyOf(spec: WebhookSpec): string | undefined {
  const stated = headerOf(spec.headers, MANAGER_KEY_HEADER);
  if (stated) return stated === NO_KEY ? undefined : stated;
  const sent = sentKeyOf(spec);
  const name = nameOf(spec);
  const wasCreatedHere = name !== undefined && headerOf(spec.headers, REPLACES_HEADER) === undefined;
  return sent && looksLikeOwnKey(sent, { table: spec.table, name, wasCreatedHere }) ? sent : undefined;
}

/** The value of `X-Webhook-Key` if it may be someone else's. It is then a secret header like any other. */
export function foreignKeyOf(spec: WebhookSpec): string | undefined {
  const sent = sentKeyOf(spec);
  return sent === keyOf(spec) ? undefined : sent;
}

/** For a key that the user gives. It also finds a webhook whose chosen key cannot be told from a secret. */
export function hasKey(spec: WebhookSpec, key: string): boolean {
  return key === keyOf(spec) || key === sentKeyOf(spec);
}

export function isTemporary(spec: WebhookSpec): boolean {
  return headerOf(spec.headers, TEMPORARY_HEADER) !== undefined;
}

export function isDoorbell(spec: WebhookSpec): boolean {
  return headerOf(spec.headers, DOORBELL_HEADER) !== undefined;
}

export function titleOf(webhook: Webhook): string {
  return nameOf(webhook) ?? `Webhook ${webhook.id}`;
}

/** The headers that the user chose. */
export function userHeaders(spec: WebhookSpec): Record<string, string> {
  const headers = foreignKeyOf(spec) ? spec.headers : withHeader(spec.headers, KEY_HEADER, undefined);
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isManagedHeader(name)));
}

export interface Identity {
  name: string | undefined;
  key: string | undefined;
}

/** The headers from which `keyOf` reads this key back, now and after any edit. `spec` has only the user's headers. */
function keyHeaders(spec: WebhookSpec, { name, key }: Identity): Record<string, string> {
  const foreign = sentKeyOf(spec);
  if (foreign) {
    if (key && key !== foreign) return { [MANAGER_KEY_HEADER]: key };
    const couldMislead = looksLikeOwnKey(foreign, { table: spec.table, name, wasCreatedHere: name !== undefined });
    return couldMislead ? { [MANAGER_KEY_HEADER]: NO_KEY } : {};
  }
  if (!key) return {};
  // Earlier exports wrote a receiver's secret as the key. It must reach the receiver, and must not become our key.
  if (looksLikeSecret(key)) return { [KEY_HEADER]: key };
  // Judged without the table and name, since an edit may change them.
  const isPlain = looksLikeOwnKey(key, { table: '', name: undefined, wasCreatedHere: false });
  return { [KEY_HEADER]: key, ...(!isPlain && { [MANAGER_KEY_HEADER]: key }) };
}

/** For a definition from a form or a file, where every header is the user's, `X-Webhook-Key` included. */
export function addIdentity(spec: WebhookSpec, identity: Identity): WebhookSpec {
  const { table, url, select, filter, notifySchemaChanges, maxFailedAttempts, queryHeaders } = spec;
  const name = identity.name?.trim().replace(/\p{Surrogate}/gu, '\ufffd') || undefined;
  return {
    table,
    url,
    select,
    filter,
    notifySchemaChanges,
    ...(maxFailedAttempts !== undefined && { maxFailedAttempts }),
    ...(queryHeaders && { queryHeaders }),
    headers: {
      ...(sentKeyOf(spec) ? spec.headers : withHeader(spec.headers, KEY_HEADER, undefined)),
      ...(name && { [NAME_HEADER]: encodeURIComponent(name) }),
      ...keyHeaders(spec, { name, key: identity.key }),
    },
  };
}

/** The definition alone, under the given name and key, with no trace of an earlier edit. */
export function withIdentity(spec: WebhookSpec, identity: Identity): WebhookSpec {
  return addIdentity({ ...spec, headers: userHeaders(spec) }, identity);
}

export function specOf(webhook: WebhookSpec): WebhookSpec {
  return withIdentity(webhook, { name: nameOf(webhook), key: keyOf(webhook) });
}

/** `crypto.randomUUID` is missing on pages served over plain HTTP. */
export function randomHex(bytes: number): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, '0')).join(
    '',
  );
}

export function newKey(): string {
  return `wh_${randomHex(8)}`;
}
