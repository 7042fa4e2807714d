import { useMemo } from 'react';
import type { Table } from '../../../filemaker/schema.ts';
import { refText, type Webhook, type WebhookSpec } from '../../../filemaker/webhook.ts';
import { warningsFor } from '../../../webhooks/check/warnings.ts';
import { editEffects } from '../../../webhooks/relayed/warnings.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useRelay } from '../../data/relay.ts';
import type { FormValues } from './fields/form-values.ts';
import type { OpenedRelayed } from './relayed/definition-values.ts';

export interface Edited {
  /** The direct webhook that saving replaces. */
  original?: Webhook | undefined;
  /** The relayed webhook that saving updates. */
  relayed?: OpenedRelayed | undefined;
}

/** What the user should know before saving. */
export function useWarnings(values: FormValues, spec: WebhookSpec, table: Table | undefined, edited: Edited): string[] {
  const { original, relayed } = edited;
  const { webhooks } = useWebhookList();
  const { rows } = useRelay(useDatabase());
  return useMemo(() => {
    const isRelayed = values.via === 'relay';
    const url = isRelayed && values.kind !== 'url' ? '' : spec.url;
    const others = webhooks.filter((other) => !original || refText(other) !== refText(original));
    const twin = rows.find(({ key, webhook }) => {
      const { to, table: name } = webhook.definition;
      return key !== relayed?.definition.key && name === spec.table && 'url' in to && to.url === url;
    });
    return [
      ...(relayed ? editEffects(relayed.values, values) : []),
      ...(twin ? [`${twin.title} already relays this table to this URL, so a change may arrive twice.`] : []),
      ...warningsFor({ ...spec, url }, table, others, isRelayed ? 'relay’s' : 'FileMaker'),
    ];
  }, [values, spec, table, webhooks, rows, original, relayed]);
}
