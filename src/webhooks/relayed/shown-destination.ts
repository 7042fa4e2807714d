import { hideUrlSecrets } from '../definition/url-secrets.ts';
import type { RelayedDefinition } from './definition.ts';

/** Safe to print: a masked URL, or words such as `script OnOrder, database Billing`. */
export function shownDestination(to: RelayedDefinition['to']): string {
  if ('url' in to) return hideUrlSecrets(to.url);
  return Object.entries(to)
    .flatMap(([property, value]) => (value === undefined ? [] : `${property} ${value}`))
    .join(', ');
}
