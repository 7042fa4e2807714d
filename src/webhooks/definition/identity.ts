import { decodeLeniently } from '../../filemaker/address.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';

// FileMaker has no names and reuses ids, so a webhook carries these in its own headers, where any browser sees them.
export const NAME_HEADER = 'X-Webhook-Name';
const KEY_HEADER = 'X-Webhook-Key';
export const REPLACES_HEADER = 'X-Webhook-Replaces';
/** Marks a webhook that a test or probe made and means to remove. Its value is the time of making. */
export const TEMPORARY_HEADER = 'X-Webhook-Temporary';

const MANAGED = new Set([NAME_HEADER, KEY_HEADER, REPLACES_HEADER, TEMPORARY_HEADER].map((name) => name.toLowerCase()));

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

export function keyOf(spec: WebhookSpec): string | undefined {
  return headerOf(spec.headers, KEY_HEADER) || undefined;
}

export function isTemporary(spec: WebhookSpec): boolean {
  return headerOf(spec.headers, TEMPORARY_HEADER) !== undefined;
}

export function titleOf(webhook: Webhook): string {
  return nameOf(webhook) ?? `Webhook ${webhook.id}`;
}

/** The headers that the user chose. */
export function userHeaders(spec: WebhookSpec): Record<string, string> {
  return Object.fromEntries(Object.entries(spec.headers).filter(([name]) => !isManagedHeader(name)));
}

/** The definition alone, under the given name and key, with no trace of an earlier edit. */
export function withIdentity(
  spec: WebhookSpec,
  identity: { name: string | undefined; key: string | undefined },
): WebhookSpec {
  const { table, url, select, filter, notifySchemaChanges, maxFailedAttempts, queryHeaders } = spec;
  const name = identity.name?.trim().replace(/\p{Surrogate}/gu, '\ufffd');
  return {
    table,
    url,
    select,
    filter,
    notifySchemaChanges,
    ...(maxFailedAttempts !== undefined && { maxFailedAttempts }),
    ...(queryHeaders && { queryHeaders }),
    headers: {
      ...userHeaders(spec),
      ...(name && { [NAME_HEADER]: encodeURIComponent(name) }),
      ...(identity.key && { [KEY_HEADER]: identity.key }),
    },
  };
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
