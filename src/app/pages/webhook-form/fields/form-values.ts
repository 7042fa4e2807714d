import type { WebhookSpec } from '../../../../filemaker/webhook.ts';
import { addIdentity, nameOf, userHeaders } from '../../../../webhooks/definition/identity.ts';
import { payloadOptions, toQueryHeaders, type PayloadOptions } from '../../../../webhooks/definition/options.ts';
import { newSecret, type RelayedDefinition } from '../../../../webhooks/relayed/definition.ts';

/** The values that only a relayed webhook uses. */
interface RelayedValues {
  /** The `id` of a kind of destination. */
  kind: string;
  /** The fields of the destinations other than a URL. */
  to: Record<string, string>;
  secret: string;
  sendExisting: boolean;
  shape: RelayedDefinition['shape'];
  parallel: string;
  deepSweepMinutes: string;
}

export interface FormValues extends PayloadOptions, RelayedValues {
  via: 'direct' | 'relay';
  name: string;
  url: string;
  table: string;
  select: string;
  filter: string;
  headers: { name: string; value: string }[];
  notifySchemaChanges: boolean;
  maxFailedAttempts: string;
}

export const EMPTY_SPEC: WebhookSpec = {
  url: '',
  table: '',
  select: '',
  filter: '',
  headers: {},
  notifySchemaChanges: false,
};

export function toHeaderRows(headers: Record<string, string>): FormValues['headers'] {
  return Object.entries(headers).map(([name, value]) => ({ name, value }));
}

export function headersOf({ headers }: FormValues): Record<string, string> {
  const filled = headers.filter(({ name, value }) => name.trim() !== '' || value !== '');
  return Object.fromEntries(filled.map(({ name, value }) => [name.trim(), value]));
}

export function toFormValues(spec: WebhookSpec): FormValues {
  const { url, table, select, filter, notifySchemaChanges } = spec;
  return {
    via: 'direct',
    name: nameOf(spec) ?? '',
    url,
    table,
    select,
    filter,
    notifySchemaChanges,
    headers: toHeaderRows(userHeaders(spec)),
    maxFailedAttempts: String(spec.maxFailedAttempts || ''),
    ...payloadOptions(spec),
    kind: 'url',
    to: {},
    secret: newSecret(),
    sendExisting: false,
    shape: 'events',
    parallel: '',
    deepSweepMinutes: '',
  };
}

/** `start` supplies what the form has no field for. */
export function toSpec(values: FormValues, start: WebhookSpec, key: string | undefined): WebhookSpec {
  return addIdentity(
    {
      url: values.url.trim(),
      table: values.table,
      select: values.select,
      filter: values.filter.trim(),
      notifySchemaChanges: values.notifySchemaChanges,
      headers: headersOf(values),
      maxFailedAttempts: Number(values.maxFailedAttempts),
      queryHeaders: toQueryHeaders(values, start.queryHeaders),
    },
    { name: values.name, key },
  );
}
