import type { StatusReport } from '../webhooks/health/report.ts';
import type { Outbox } from './alerts/outbox.ts';
import type { Metric } from './metrics.ts';

// Users' dashboards and rules read these: no name or label may be renamed or removed.

function metric(name: string, help: string, value: number | boolean, labels?: Metric['labels']): Metric {
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return { name: `fm_webhooks_${name}`, help, value: Number(value), labels, type };
}

/** What could not be read has no samples, so that an old value never passes for a current one. */
export function reportMetrics(report: StatusReport | undefined): Metric[] {
  const findings = report?.findings ?? [];
  const unread = new Set(findings.flatMap(({ kind, database }) => (kind.startsWith('file') && database) || []));
  const databases = new Set([...(report?.databases ?? []).map(({ name }) => name), ...unread]);
  const webhooks = (report?.databases ?? []).flatMap(({ name: database, webhooks: list }) =>
    list.flatMap(({ id, identity, name, table, state, queued, lastError }) => {
      const labels = { database, webhook: name ?? '', key: identity, id: String(id), table };
      const isHealthy = state === 'healthy' || state === 'waiting';
      return [
        metric('webhook_healthy', '1 if the webhook is known to be in order.', isHealthy, labels),
        metric('webhook_state', 'The state of the webhook, as a label.', 1, { ...labels, state }),
        metric('webhook_queued', 'Entries in its queue.', queued, labels),
        metric('webhook_failed_attempts', 'Attempts of the entry that fails.', lastError?.attempts ?? 0, labels),
      ];
    }),
  );
  return [
    metric('server_up', '1 if the server answered in the last round.', report !== undefined && !report.error),
    ...[...databases].map((database) =>
      metric('database_up', '1 if the webhooks of the file could be listed.', !unread.has(database), { database }),
    ),
    ...webhooks,
  ];
}

export interface Progress {
  rounds: number;
  lastRoundAt: number;
  lastRoundMs: number;
}

export function watcherMetrics(progress: Progress, openProblems: number, outboxes: readonly Outbox[]): Metric[] {
  return [
    metric('problems', 'Problems that were reported and have not ended.', openProblems),
    metric('rounds_total', 'Completed rounds.', progress.rounds),
    metric('last_round_timestamp_seconds', 'When the last round was completed.', progress.lastRoundAt / 1000),
    metric('last_round_duration_seconds', 'How long it took.', progress.lastRoundMs / 1000),
    ...outboxes.flatMap(({ target: { label: target }, counts, waiting }) => [
      metric('alerts_sent_total', 'Alerts that the target took.', counts.sent, { target }),
      metric('alert_failures_total', 'Failed tries to send an alert.', counts.failed, { target }),
      metric('alerts_dropped_total', 'Alerts given up because too many waited.', counts.dropped, { target }),
      metric('alerts_waiting', 'Alerts that are not sent yet.', waiting.length, { target }),
    ]),
  ];
}
