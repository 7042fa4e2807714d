import type { Webhook } from '../../filemaker/webhook.ts';
import { hideUrlSecrets } from '../definition/url-secrets.ts';
import type { RelayedDefinition } from '../relayed/definition.ts';
import { LATEST_VERSION, toManifest, type Entry } from './entry.ts';
import { flatten, writeTemplate, type HeaderTemplates } from './placeholders.ts';
import { toRelayedEntry, type RelayedEntry } from './relayed-entry.ts';
import { hiderFor, makeNamesUnique, type Secret } from './secret-names.ts';

export interface Export {
  text: string;
  /** Direct and relayed webhooks together. */
  count: number;
  /** The secrets that the text leaves out, by the name of their placeholder. */
  secrets: Map<string, string>;
  notes: string[];
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

function sortKey({ table, key, name, url, select, filter }: Entry): string {
  return [table, key, name, hideUrlSecrets(flatten(url)), select.join(), filter].join('\n');
}

const sortHeaders = (headers: HeaderTemplates): HeaderTemplates =>
  headers.toSorted(([a], [b]) => compare(a.toLowerCase(), b.toLowerCase()));

const headersJson = (headers: HeaderTemplates): Record<string, string> =>
  Object.fromEntries(headers.map(([name, value]) => [name, writeTemplate(value)]));

function withPlaceholders(entry: Entry, found: Secret[]): Entry {
  const hide = hiderFor(entry, sortKey(entry), found);
  const [url, headers] = [hide.url(), hide.headers(entry.headers)];
  return { ...entry, url, headers, queryHeaders: hide.headers(entry.queryHeaders, 'query') };
}

function relayedWithPlaceholders(entry: RelayedEntry, found: Secret[]): RelayedEntry {
  const { to } = entry;
  if (!('url' in to)) return entry;
  const hide = hiderFor({ ...entry, url: to.url }, `relayed\n${entry.key}`, found);
  const secret = to.secret && [hide.value(flatten(to.secret), 'secret')];
  return { ...entry, to: { url: hide.url(), secret, headers: hide.headers(sortHeaders(to.headers)) } };
}

function relayedToJson({ key, name, table, select, filter, to, ...settings }: RelayedEntry): Record<string, unknown> {
  const destination =
    'url' in to
      ? {
          url: writeTemplate(to.url),
          secret: to.secret && writeTemplate(to.secret),
          ...(to.headers.length > 0 && { headers: headersJson(sortHeaders(to.headers)) }),
        }
      : to;
  const source = { table, ...(select.length > 0 && { select }), ...(filter !== '' && { filter }) };
  return { key, name: name || undefined, ...source, ...settings, to: destination };
}

function toJson(entry: Entry): Record<string, unknown> {
  return {
    key: entry.key,
    name: entry.name,
    table: entry.table,
    url: writeTemplate(entry.url),
    ...(entry.select.length > 0 && { select: entry.select }),
    ...(entry.filter !== '' && { filter: entry.filter }),
    ...(entry.headers.length > 0 && { headers: headersJson(entry.headers) }),
    notifySchemaChanges: entry.notifySchemaChanges,
    ...(entry.maxFailedAttempts > 0 && { maxFailedAttempts: entry.maxFailedAttempts }),
    ...(entry.queryHeaders.length > 0 && { queryHeaders: headersJson(entry.queryHeaders) }),
  };
}

/** JSON that is safe in a terminal: `JSON.stringify` leaves DEL, the C1 controls and the direction marks raw. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    /[\u007f-\u009f\u2028\u2029\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The same webhooks give the same text, whatever their ids and the order in which the server lists them. */
export function exportWebhooks(
  webhooks: readonly Webhook[],
  { includeSecrets = false, relayed = [] }: { includeSecrets?: boolean; relayed?: readonly RelayedDefinition[] } = {},
): Export {
  const { entries, notes } = toManifest(
    webhooks,
    relayed.map(({ key }) => key),
  );
  const sorted = entries
    .map((entry) => ({ ...entry, headers: sortHeaders(entry.headers), queryHeaders: sortHeaders(entry.queryHeaders) }))
    .map((entry) => ({ entry, order: `${sortKey(entry)}\n${JSON.stringify(entry)}` }))
    .sort((a, b) => compare(a.order, b.order))
    .map(({ entry }) => entry);
  const found: Secret[] = [];
  const shown = includeSecrets ? sorted : sorted.map((entry) => withPlaceholders(entry, found));
  const shownRelayed = relayed
    .toSorted((a, b) => compare(a.table, b.table) || compare(a.key, b.key))
    .map(toRelayedEntry)
    .map((entry) => (includeSecrets ? entry : relayedWithPlaceholders(entry, found)));
  const secrets = makeNamesUnique(found);
  if (webhooks.some(({ maxFailedAttempts, queryHeaders }) => maxFailedAttempts === undefined && !queryHeaders))
    notes.push('This server does not report advanced options, so any that were set are not in the file.');
  const lists = {
    webhooks: shown.map(toJson),
    ...(relayed.length > 0 && { relayed: shownRelayed.map(relayedToJson) }),
  };
  const text = `${printableJson({ version: relayed.length > 0 ? LATEST_VERSION : 1, ...lists })}\n`;
  return { text, count: shown.length + relayed.length, secrets, notes };
}
