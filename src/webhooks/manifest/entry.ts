import { parseName, parseSelect, quoteName } from '../../filemaker/names.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { isDoorbell, isTemporary, keyOf, nameOf, userHeaders } from '../definition/identity.ts';
import { looksLikeSecret } from '../definition/key-shape.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';
import { literalHeaders, namesOf, type HeaderTemplates, type Template } from './placeholders.ts';
import { relayedPlaceholdersOf, type RelayedEntry } from './relayed-entry.ts';

/** Version 2 adds `relayed`. A file without it is written as version 1, which earlier releases read. */
export const LATEST_VERSION = 2;

/** One direct webhook of a file. */
export interface Entry {
  key: string | undefined;
  name: string | undefined;
  table: string;
  url: Template;
  /** Each item is a field's name, or is written as in FileMaker's `select`. */
  select: string[];
  filter: string;
  headers: HeaderTemplates;
  notifySchemaChanges: boolean;
  maxFailedAttempts: number;
  queryHeaders: HeaderTemplates;
}

export interface Manifest {
  entries: Entry[];
  /** Absent if the file has no such list, and so says nothing about the relay. */
  relayed?: RelayedEntry[];
  /** What the reader had to assume or leave out. */
  notes: string[];
}

/** Writes each field as its plain name, and keeps the quotes where the plain name would be ambiguous. */
function selectItems(select: string): string[] {
  return parseSelect(select).map(({ text, name, quoted, table, repetition, cast }) => {
    if (table !== undefined || cast !== undefined || (repetition === undefined && !quoted)) return text;
    if (repetition !== undefined) return `${quoteName(name)}[${repetition}]`;
    const isPlain = parseName(name).name === name && !/^$|^\*$|"/.test(name);
    return isPlain ? name : text;
  });
}

/** With its secrets in clear. */
export function toEntry(spec: WebhookSpec): Entry {
  return {
    key: keyOf(spec),
    name: nameOf(spec),
    table: spec.table,
    url: [spec.url],
    select: selectItems(spec.select),
    filter: spec.filter.trim(),
    headers: literalHeaders(userHeaders(spec)),
    notifySchemaChanges: spec.notifySchemaChanges,
    maxFailedAttempts: spec.maxFailedAttempts ?? 0,
    queryHeaders: literalHeaders(spec.queryHeaders),
  };
}

/** Leaves out temporary webhooks, doorbells and the old side of an unfinished edit, with a note for each. */
export function toManifest(webhooks: readonly Webhook[], takenKeys: readonly string[] = []): Manifest {
  const replaced = new Set(unfinishedEdits(webhooks).map(({ old }) => old));
  const notes: string[] = [];
  const entries: Entry[] = [];
  const keys = new Set<string | undefined>(takenKeys);
  for (const webhook of webhooks) {
    const entry = toEntry(webhook);
    if (isTemporary(webhook)) notes.push(`Webhook ${webhook.id} is left out: it is a temporary one, made for a test.`);
    else if (isDoorbell(webhook))
      notes.push(`Webhook ${webhook.id} is left out: it is a doorbell, which its relay keeps.`);
    else if (replaced.has(webhook)) notes.push(`Webhook ${webhook.id} is left out: an unfinished edit replaces it.`);
    else if (entry.key !== undefined && keys.has(entry.key)) {
      notes.push(`Webhook ${webhook.id} goes without its key, ${entry.key}, which another webhook has too.`);
      entries.push({ ...entry, key: undefined });
    } else {
      keys.add(entry.key);
      entries.push(entry);
    }
  }
  return { entries, notes };
}

export function placeholdersOf({ url, headers, queryHeaders }: Entry): string[] {
  return [...new Set([url, ...[...headers, ...queryHeaders].map(([, value]) => value)].flatMap(namesOf))];
}

export function allPlaceholdersOf({ entries, relayed = [] }: Manifest): string[] {
  return [...new Set([...entries.flatMap(placeholdersOf), ...relayed.flatMap(relayedPlaceholdersOf)])];
}

export function entryTitle(entry: Entry, index: number): string {
  const key = entry.key !== undefined && looksLikeSecret(entry.key) ? undefined : entry.key;
  return entry.name ?? key ?? `Entry ${index + 1}`;
}
