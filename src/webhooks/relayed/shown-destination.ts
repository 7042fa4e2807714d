import { hideUrlSecrets } from '../definition/url-secrets.ts';
import type { RelayedDefinition } from './definition.ts';

/** Someone may write a connection string in place of a mirror's name. */
const masked = (text: string): string => (text.includes('://') ? hideUrlSecrets(text) : text);

/** Safe to print: a masked URL, or words such as `script OnOrder, database Billing`. */
export function shownDestination(to: RelayedDefinition['to']): string {
  if ('url' in to) return hideUrlSecrets(to.url);
  return Object.entries(to)
    .flatMap(([property, value]) => (value === undefined ? [] : `${property} ${masked(value)}`))
    .join(', ');
}
