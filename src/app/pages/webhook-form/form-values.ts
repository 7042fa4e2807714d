import type { WebhookSpec } from '../../../filemaker/webhook.ts';
import { addIdentity, nameOf, userHeaders } from '../../../webhooks/definition/identity.ts';
import { payloadOptions, toQueryHeaders, type PayloadOptions } from '../../../webhooks/definition/options.ts';

export interface FormValues extends PayloadOptions {
  name: string;
  url: string;
  table: string;
  select: string;
  filter: string;
  headers: { name: string; value: string }[];
  notifySchemaChanges: boolean;
  maxFailedAttempts: string;
}

export function toFormValues(spec: WebhookSpec): FormValues {
  const { url, table, select, filter, notifySchemaChanges } = spec;
  return {
    name: nameOf(spec) ?? '',
    url,
    table,
    select,
    filter,
    notifySchemaChanges,
    headers: Object.entries(userHeaders(spec)).map(([name, value]) => ({ name, value })),
    maxFailedAttempts: String(spec.maxFailedAttempts || ''),
    ...payloadOptions(spec),
  };
}

/** `start` supplies what the form has no field for. */
export function toSpec(values: FormValues, start: WebhookSpec, key: string | undefined): WebhookSpec {
  const headers = values.headers.filter(({ name, value }) => name.trim() !== '' || value !== '');
  return addIdentity(
    {
      url: values.url.trim(),
      table: values.table,
      select: values.select,
      filter: values.filter.trim(),
      notifySchemaChanges: values.notifySchemaChanges,
      headers: Object.fromEntries(headers.map(({ name, value }) => [name.trim(), value])),
      maxFailedAttempts: Number(values.maxFailedAttempts),
      queryHeaders: toQueryHeaders(values, start.queryHeaders),
    },
    { name: values.name, key },
  );
}
