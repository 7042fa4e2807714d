import type { Webhook } from '../../filemaker/webhook.ts';
import { digest } from '../definition/digest.ts';
import { isGeneratedKey } from '../definition/key-shape.ts';
import { isSecretHeader } from '../definition/secrets.ts';
import { FORMAT_VERSION, toManifest, type Entry, type HeaderTemplates } from './entry.ts';
import { flatten, isReservedName, writeTemplate } from './placeholders.ts';
import { hideUrlSecrets, splitUrl } from '../definition/url-secrets.ts';

export interface Export {
  text: string;
  count: number;
  /** The secrets that the text leaves out, by the name of their placeholder. */
  secrets: Map<string, string>;
  notes: string[];
}

interface Secret {
  placeholder: { name: string };
  value: string;
  /** The webhook and header that it belongs to, from which a suffix is made. It holds no secret and no id. */
  place: string;
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

function sortKey({ table, key, name, url, select, filter }: Entry): string {
  return [table, key, name, hideUrlSecrets(flatten(url)), select.join(), filter].join('\n');
}

function variableName(...words: string[]): string {
  const plain = words.join('_').normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
  const name = plain.match(/[A-Z\d]+/g)?.join('_') ?? 'SECRET';
  return /^\d/.test(name) ? `WEBHOOK_${name}` : name;
}

function withPlaceholders(entry: Entry, found: Secret[]): Entry {
  const url = flatten(entry.url);
  const chosenKey = isGeneratedKey(entry.key ?? '') ? undefined : entry.key;
  const owner = chosenKey ?? entry.name ?? `${entry.table} ${URL.canParse(url) ? new URL(url).hostname : ''}`;
  const hide = (value: string, ...words: string[]): { name: string } => {
    const placeholder = { name: variableName(owner, ...words) };
    found.push({ placeholder, value, place: [sortKey(entry), ...words].join('\n') });
    return placeholder;
  };
  const hideHeaders = (headers: HeaderTemplates, prefix: string): HeaderTemplates =>
    headers.map(([name, template]) => {
      const value = flatten(template);
      return [name, value !== '' && isSecretHeader(name) ? [hide(value, prefix, name)] : template];
    });
  return {
    ...entry,
    url: splitUrl(url).map(({ text, slot }) => (slot === undefined ? text : hide(text, 'url', slot))),
    headers: hideHeaders(entry.headers, ''),
    queryHeaders: hideHeaders(entry.queryHeaders, 'query'),
  };
}

/** If two placeholders would share a name, both get a suffix, so that deleting one never hands its name to the other. */
function makeNamesUnique(found: readonly Secret[]): Map<string, string> {
  const counts = new Map<string, number>();
  for (const { placeholder } of found) counts.set(placeholder.name, (counts.get(placeholder.name) ?? 0) + 1);
  const secrets = new Map<string, string>();
  for (const { placeholder, value, place } of found) {
    const isUnique = counts.get(placeholder.name) === 1 && !isReservedName(placeholder.name);
    const stem = isUnique ? placeholder.name : `${placeholder.name}_${digest(place).slice(0, 4).toUpperCase()}`;
    placeholder.name = stem;
    for (let number = 2; secrets.has(placeholder.name); number++) placeholder.name = `${stem}_${number}`;
    secrets.set(placeholder.name, value);
  }
  return secrets;
}

function toJson(entry: Entry): Record<string, unknown> {
  const map = (headers: HeaderTemplates): Record<string, string> =>
    Object.fromEntries(headers.map(([name, value]) => [name, writeTemplate(value)]));
  return {
    key: entry.key,
    name: entry.name,
    table: entry.table,
    url: writeTemplate(entry.url),
    ...(entry.select.length > 0 && { select: entry.select }),
    ...(entry.filter !== '' && { filter: entry.filter }),
    ...(entry.headers.length > 0 && { headers: map(entry.headers) }),
    notifySchemaChanges: entry.notifySchemaChanges,
    ...(entry.maxFailedAttempts > 0 && { maxFailedAttempts: entry.maxFailedAttempts }),
    ...(entry.queryHeaders.length > 0 && { queryHeaders: map(entry.queryHeaders) }),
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
export function exportWebhooks(webhooks: readonly Webhook[], { includeSecrets = false } = {}): Export {
  const { entries, notes } = toManifest(webhooks);
  const sort = (headers: HeaderTemplates): HeaderTemplates =>
    headers.toSorted(([a], [b]) => compare(a.toLowerCase(), b.toLowerCase()));
  const sorted = entries
    .map((entry) => ({ ...entry, headers: sort(entry.headers), queryHeaders: sort(entry.queryHeaders) }))
    .map((entry) => ({ entry, order: `${sortKey(entry)}\n${JSON.stringify(entry)}` }))
    .sort((a, b) => compare(a.order, b.order))
    .map(({ entry }) => entry);
  const found: Secret[] = [];
  const shown = includeSecrets ? sorted : sorted.map((entry) => withPlaceholders(entry, found));
  const secrets = makeNamesUnique(found);
  if (webhooks.some(({ maxFailedAttempts, queryHeaders }) => maxFailedAttempts === undefined && !queryHeaders))
    notes.push('This server does not report advanced options, so any that were set are not in the file.');
  const text = `${printableJson({ version: FORMAT_VERSION, webhooks: shown.map(toJson) })}\n`;
  return { text, count: shown.length, secrets, notes };
}
