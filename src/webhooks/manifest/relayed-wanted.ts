// The definition that a relayed entry asks for, and how it differs from the one that the relay has.
import type { Table } from '../../filemaker/schema.ts';
import { maskedChange, type Change } from '../definition/diff.ts';
import { headerOf } from '../definition/identity.ts';
import { secretsOf } from '../definition/redact.ts';
import { isSecretHeader, MASK } from '../definition/secrets.ts';
import {
  relayedDefinitionSchema,
  signingSecret,
  type RelayedDefinition,
  type UrlDestination,
} from '../relayed/definition.ts';
import { shownDestination } from '../relayed/shown-destination.ts';
import { PlaceholderFiller } from './filler.ts';
import { namesOf } from './placeholders.ts';
import { entryDestination, type RelayedEntry } from './relayed-entry.ts';
import { spellFilter, spellSelect } from './spelling.ts';
import { shownUrl } from './wanted.ts';

export interface RelayedCandidate {
  entry: RelayedEntry;
  /** Absent when the database has no such table, or will not describe it. */
  table: Table | undefined;
  values: ReadonlyMap<string, string>;
}

export interface WantedRelayed {
  definition: RelayedDefinition;
  /** Placeholders without a value, for which the relay's was kept. */
  kept: string[];
  /** Placeholders without any value. */
  missing: string[];
}

export function urlDestinationOf(definition: RelayedDefinition | undefined): UrlDestination | undefined {
  return definition && 'url' in definition.to ? definition.to : undefined;
}

/** Where the entry differs from the stored webhook only in spelling, the stored text is kept. */
export function wantedRelayed({ entry, table, values }: RelayedCandidate, stored?: RelayedDefinition): WantedRelayed {
  const filler = new PlaceholderFiller(values);
  const old = urlDestinationOf(stored);
  const to =
    'url' in entry.to
      ? {
          url: filler.url(entry.to.url, old?.url),
          secret: entry.to.secret ? filler.text(entry.to.secret, old?.secret) : old?.secret,
          headers: filler.headers(entry.to.headers, old?.headers),
        }
      : entry.to;
  const definition = { ...entry, table: table?.name ?? entry.table, to };
  if (stored?.table.toLowerCase() === definition.table.toLowerCase()) {
    definition.table = table?.name ?? stored.table;
    if (spellSelect(stored.select, table) === spellSelect(entry.select, table)) definition.select = stored.select;
    if (spellFilter(stored.filter.trim(), table) === spellFilter(entry.filter, table))
      definition.filter = stored.filter;
  }
  return { definition, ...filler.unfilled() };
}

export function relayedSecretsOf(definition: RelayedDefinition): string[] {
  const to = urlDestinationOf(definition);
  if (!to) return [];
  const spec = { ...to, table: definition.table, select: '', filter: '', notifySchemaChanges: false };
  return [...secretsOf(spec), to.secret ?? ''];
}

type Setting = Exclude<keyof RelayedDefinition, 'key' | 'to'>;

const LABELS: Partial<Record<Setting, string>> = {
  name: 'Name',
  table: 'Table',
  select: 'Fields',
  filter: 'Filter',
  sendExisting: 'Send existing records',
  notifySchemaChanges: 'Send schema changes',
  shape: 'Payload shape',
  parallel: 'Records in parallel',
  deepSweepEvery: 'Seconds between deep sweeps',
};

function shownValue(value: RelayedDefinition[Setting]): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return Array.isArray(value) ? value.join(', ') : String(value ?? '').trim();
}

function settingChanges(before: RelayedDefinition, after: RelayedDefinition): Change[] {
  return relayedDefinitionSchema.keyof().options.flatMap((key) => {
    if (key === 'key' || key === 'to') return [];
    const [old, next] = [shownValue(before[key]), shownValue(after[key])];
    const isSame = key === 'select' ? JSON.stringify(before[key]) === JSON.stringify(after[key]) : old === next;
    const none = key === 'select' ? 'all fields' : '';
    return isSame ? [] : [{ label: LABELS[key] ?? key, before: old || none, after: next || none }];
  });
}

function headerChanges({ to }: RelayedEntry, before: RelayedDefinition, after: RelayedDefinition): Change[] {
  const [old, next] = [urlDestinationOf(before)?.headers, urlDestinationOf(after)?.headers];
  const names = new Map(Object.keys({ ...old, ...next }).map((name) => [name.toLowerCase(), name]));
  const templates = 'url' in to ? to.headers : [];
  return [...names].flatMap(([folded, name]) => {
    const [was, is] = [headerOf(old, name), headerOf(next, name)];
    const isHidden =
      isSecretHeader(name) ||
      templates.some(([other, value]) => other.toLowerCase() === folded && namesOf(value).length > 0);
    const show = (value = ''): string => (isHidden ? value && MASK : value);
    return was === is ? [] : [maskedChange(`Header ${name}`, show(was), show(is))];
  });
}

function destinationChanges(entry: RelayedEntry, before: RelayedDefinition, after: RelayedDefinition): Change[] {
  const [old, next] = [urlDestinationOf(before), urlDestinationOf(after)];
  const [was, is] = [shownDestination(before.to), entryDestination(entry)];
  if (!old || !next || !('url' in entry.to))
    return was === is ? [] : [{ label: 'Destination', before: was, after: is }];
  return [
    ...(old.url === next.url ? [] : [maskedChange('URL', shownUrl(entry.to.url, old.url), is)]),
    ...(signingSecret(before) === signingSecret(after) ? [] : [maskedChange('Signing secret', MASK, MASK)]),
  ];
}

/** Safe to print. */
export function relayedChanges(entry: RelayedEntry, before: RelayedDefinition, after: RelayedDefinition): Change[] {
  return [
    ...settingChanges(before, after),
    ...destinationChanges(entry, before, after),
    ...headerChanges(entry, before, after),
  ];
}

/** What a new webhook sets beyond its name, table and destination, as changes from nothing. */
export function relayedContents(entry: RelayedEntry, definition: RelayedDefinition): Change[] {
  const { key, name, table } = definition;
  const defaults = relayedDefinitionSchema.parse({ key, name, table, to: { url: 'https://receiver.invalid/' } });
  return [...settingChanges(defaults, definition), ...headerChanges(entry, defaults, definition)].map((change) => ({
    ...change,
    before: '',
  }));
}
