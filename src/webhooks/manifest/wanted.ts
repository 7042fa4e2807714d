import type { Table } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { diffFromStored, maskedChange, type Change } from '../definition/diff.ts';
import { schemaProblems } from '../check/schema-check.ts';
import { addIdentity, foreignKeyOf, KEY_HEADER, sentKeyOf, withHeader } from '../definition/identity.ts';
import { isSecretHeader, MASK } from '../definition/secrets.ts';
import { toEntry, type Entry } from './entry.ts';
import { PlaceholderFiller } from './filler.ts';
import {
  fill,
  fits,
  matchesUrlTemplate,
  flatten,
  namesOf,
  type HeaderTemplates,
  type Template,
} from './placeholders.ts';
import { spellFilter, spellSelect } from './spelling.ts';
import { hideUrlSecrets } from '../definition/url-secrets.ts';

/** An entry with what is known of it before it is matched. */
export interface Candidate {
  entry: Entry;
  /** Absent when the database has no such table, or will not describe it. */
  table: Table | undefined;
  values: ReadonlyMap<string, string>;
}

export interface Wanted {
  spec: WebhookSpec;
  /** Placeholders without a value, for which the stored webhook's was kept. */
  kept: string[];
  /** Placeholders without any value. They stand in `spec` as written. */
  missing: string[];
}

export function isOnTable({ entry, table }: Candidate, stored: WebhookSpec): boolean {
  return [entry.table, table?.name, table?.id].some((name) => name?.toLowerCase() === stored.table.toLowerCase());
}

/** A placeholder without a value stands for one part of the URL, not for any path. */
export function hasUrl({ entry, values }: Candidate, stored: WebhookSpec): boolean {
  const url = fill(entry.url, values);
  const depth = (text: string): number | undefined => text.split('?')[0]?.split('/').length;
  return matchesUrlTemplate(url, stored.url) && depth(flatten(url)) === depth(stored.url);
}

/**
 * Adds the entry's name and key. An `X-Webhook-Key` that may be a secret stays as it is if the entry has no key, or has
 * that very value as its key, as files of the first release do.
 */
function applyIdentity(spec: WebhookSpec, { name, key }: Entry, stored: WebhookSpec | undefined): WebhookSpec {
  const foreign = stored && foreignKeyOf(stored);
  const keepsForeign = foreign !== undefined && !sentKeyOf(spec) && (key === undefined || key === foreign);
  return keepsForeign
    ? addIdentity({ ...spec, headers: withHeader(spec.headers, KEY_HEADER, foreign) }, { name, key: undefined })
    : addIdentity(spec, { name, key });
}

/** The definition that an entry asks for. Where it differs from the stored webhook only in spelling, the stored text is kept. */
export function wantedSpec(candidate: Candidate, stored?: WebhookSpec): Wanted {
  const { entry, table, values } = candidate;
  const filler = new PlaceholderFiller(values);
  const spec: WebhookSpec = {
    table: entry.table.startsWith('FMTID:') ? entry.table : (table?.name ?? entry.table),
    url: filler.url(entry.url, stored?.url),
    select: spellSelect(entry.select, table),
    filter: spellFilter(entry.filter, table),
    headers: filler.headers(entry.headers, stored?.headers),
    notifySchemaChanges: entry.notifySchemaChanges,
    maxFailedAttempts: entry.maxFailedAttempts,
    queryHeaders: filler.headers(entry.queryHeaders, stored?.queryHeaders),
  };
  if (stored && isOnTable(candidate, stored)) {
    const broken = new Set(table ? schemaProblems(stored, table).map(({ part }) => part) : []);
    spec.table = stored.table;
    if (!broken.has('select') && spellSelect(toEntry(stored).select, table) === spec.select)
      spec.select = stored.select;
    if (!broken.has('filter') && spellFilter(stored.filter.trim(), table) === spec.filter) spec.filter = stored.filter;
  }
  return { spec: applyIdentity(spec, entry, stored), ...filler.unfilled() };
}

/** The URL for a plan. What the file has as a placeholder stays one, even if the masker would not take it for a secret. */
export function shownUrl(template: Template, url = flatten(template)): string {
  return hideUrlSecrets(fits(template, url) ? flatten(template) : url);
}

/** The difference from the stored webhook, safe to print. */
export function shownChanges(entry: Entry, stored: WebhookSpec, spec: WebhookSpec): Change[] {
  const isHidden = (headers: HeaderTemplates, name: string): boolean =>
    isSecretHeader(name) ||
    headers.some(([other, value]) => other.toLowerCase() === name.toLowerCase() && namesOf(value).length > 0);
  const queryHeaders = (headers: Record<string, string> = {}): string =>
    Object.entries(headers)
      .map(([name, value]) => `${name}: ${isHidden(entry.queryHeaders, name) ? MASK : value}`)
      .join('; ');
  return diffFromStored(stored, spec).map((change) => {
    const { label, before, after } = change;
    if (label === 'URL') return maskedChange(label, shownUrl(entry.url, stored.url), shownUrl(entry.url));
    if (label === 'Query headers')
      return maskedChange(label, queryHeaders(stored.queryHeaders), queryHeaders(spec.queryHeaders));
    const header = /^Header (.*)$/s.exec(label)?.[1];
    return header !== undefined && isHidden(entry.headers, header)
      ? maskedChange(label, before && MASK, after && MASK)
      : change;
  });
}
