import type { RelayedDefinition, UrlDestination } from '../relayed/definition.ts';
import { shownDestination } from '../relayed/shown-destination.ts';
import { flatten, literalHeaders, namesOf, type HeaderTemplates, type Template } from './placeholders.ts';

/** A URL destination as a file has it. Only this kind holds secrets, so only it has placeholders. */
export interface UrlTemplates {
  url: Template;
  secret: Template | undefined;
  headers: HeaderTemplates;
}

/** One relayed webhook of a file. */
export interface RelayedEntry extends Omit<RelayedDefinition, 'to'> {
  to: UrlTemplates | Exclude<RelayedDefinition['to'], UrlDestination>;
}

/** With its secrets in clear. */
export function toRelayedEntry({ to, ...rest }: RelayedDefinition): RelayedEntry {
  if (!('url' in to)) return { ...rest, to };
  const secret = to.secret === undefined ? undefined : [to.secret];
  return { ...rest, to: { url: [to.url], secret, headers: literalHeaders(to.headers) } };
}

export function relayedPlaceholdersOf({ to }: RelayedEntry): string[] {
  if (!('url' in to)) return [];
  return [...new Set([to.url, to.secret ?? [], ...to.headers.map(([, value]) => value)].flatMap(namesOf))];
}

/** Safe to print. A placeholder stays as it is written. */
export function entryDestination({ to }: RelayedEntry): string {
  return shownDestination('url' in to ? { url: flatten(to.url), headers: {} } : to);
}
