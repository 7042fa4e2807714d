import type { Database } from '../../../filemaker/client.ts';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { isDoorbell, keyOf, titleOf } from '../../../webhooks/definition/identity.ts';
import { reasonOf, type Health } from '../../../webhooks/health/health.ts';
import { paths } from '../../data/paths.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import type { AnyState } from '../../parts/webhook/health-badge.tsx';

/** A row of the list, for a direct and a relayed webhook alike. */
export interface ListedWebhook {
  kind: 'direct' | 'relayed' | 'doorbell';
  /** Differs for another webhook that takes over the id, so that a tick does not pass to it. */
  rowKey: string;
  /** Absent for a relayed webhook. */
  direct?: Webhook;
  title: string;
  route: string;
  /** With its secrets. */
  destination: string;
  table: string;
  filter: string;
  state: AnyState;
  reason: string | undefined;
  queued: number;
  /** What a search finds besides the texts above. */
  keywords: string;
}

export function listDirect({ name }: Database, webhook: Webhook, health: Health): ListedWebhook {
  const { id, url, table, select, filter, queue } = webhook;
  return {
    kind: isDoorbell(webhook) ? 'doorbell' : 'direct',
    rowKey: `${refText(webhook)} ${keyOf(webhook)} ${table} ${url}`,
    direct: webhook,
    title: titleOf(webhook),
    route: paths.webhook(name, webhook),
    destination: url,
    table,
    filter,
    state: health.state,
    reason: reasonOf(health) ?? health.warnings[0],
    queued: queue.length,
    keywords: [id, keyOf(webhook), select].join(' '),
  };
}

export function listRelayed({ name }: Database, row: RelayedRow): ListedWebhook {
  const { key, title, state, findings, queued } = row;
  const { to, table, select, filter } = row.webhook.definition;
  return {
    kind: 'relayed',
    rowKey: `relayed/${key}`,
    title,
    route: paths.relayed(name, key),
    destination: 'url' in to ? to.url : row.destination,
    table,
    filter,
    state,
    reason: findings[0]?.cause,
    queued,
    keywords: ['relayed', key, ...select].join(' '),
  };
}
