import type { Metric } from '../watch/metrics.ts';
import type { Problem } from '../watch/problem.ts';
import type { Source } from '../watch/source.ts';
import type { RelayExpectation } from '../webhooks/health/relay-report.ts';
import { wasMoved } from '../webhooks/move/was-moved.ts';
import type { RelayStatus } from '../webhooks/relayed/api.ts';
import { relayedHealth, relayFindings, type RelayedLimits } from '../webhooks/relayed/health.ts';
import type { Relay } from './relay.ts';

/** Lets the watcher's alerts and metrics cover the relay and its webhooks. */
export function relaySource(relay: Relay, limits: RelayedLimits & { expectedRelayed?: RelayExpectation }): Source {
  const { database, store } = relay;
  let relayed: { key: string; name?: string }[] = [];
  let lastProblems: Problem[] = [];

  async function expectedProblems(status: RelayStatus): Promise<Problem[]> {
    const findings = (await limits.expectedRelayed?.(status)) ?? [];
    return findings.flatMap(({ id, kind, status: verdict, webhook, cause, nextStep }) =>
      // While FileMaker cannot tell a difference from a spelling, the last verdict stands.
      verdict === 'unknown'
        ? lastProblems.filter((problem) => problem.id === id)
        : [{ id, kind, database, webhook: { name: webhook, key: null }, cause, nextStep, needsSecondLook: true }],
    );
  }

  async function problems(): Promise<Problem[]> {
    const status = await relay.status();
    relayed = status.webhooks.map(({ definition }) => definition);
    return [
      ...relayFindings(status).map((finding) => ({ ...finding, database, webhook: null })),
      ...(await expectedProblems(status)),
      ...status.webhooks.flatMap((webhook) => {
        const { key, name = null } = webhook.definition;
        // The watcher itself reports a server that cannot be read, once for all webhooks.
        return relayedHealth(webhook, status.now, limits)
          .findings.filter(({ kind }) => kind !== 'server')
          .map(({ kind, cause, nextStep }) => {
            // A receiver that is slow, then failing, is one problem.
            const subject = kind === 'stalled' || kind === 'backlog' ? 'receiver' : kind;
            return {
              id: `${subject}/${key}`,
              database,
              webhook: { name, key },
              cause,
              nextStep,
              // Old events look stalled in the moment after a start or a pause.
              needsSecondLook: kind === 'reading' || kind === 'stalled',
            };
          });
      }),
    ];
  }

  return {
    name: 'the relay',
    async problems() {
      try {
        return (lastProblems = await problems());
      } catch (error) {
        store.failed(error);
        // Nothing else can be known without the store, so what was wrong stays so.
        const ofStore = relayFindings({ storeTrouble: store.trouble, doorbells: [] });
        const others = lastProblems.filter(({ id }) => !ofStore.some((finding) => finding.id === id));
        return [...others, ...ofStore.map((finding) => ({ ...finding, database, webhook: null }))];
      }
    },
    async gauges() {
      const gauge = (name: string, help: string, labels: Record<string, string>, value: number | boolean): Metric => ({
        name: `fm_webhooks_relay_${name}`,
        help,
        labels: { database, ...labels },
        value: Number(value),
      });
      const status = await relay.status().catch(() => undefined);
      const storeUp = gauge('store_up', 'Whether the store can be written.', {}, status?.storeTrouble === null);
      if (!status) return [storeUp];
      const { webhooks, doorbells, now } = status;
      return [
        storeUp,
        ...doorbells.map(({ table, state }) =>
          gauge('doorbell_silent', 'Whether the doorbell is known not to ring.', { table }, state === 'silent'),
        ),
        ...webhooks.flatMap((webhook) => {
          const { definition, pending, pendingSince, failed, paused, reading } = webhook;
          const labels = { key: definition.key, table: definition.table };
          const { findings } = relayedHealth(webhook, now, limits);
          return [
            gauge('problem', 'Whether the relayed webhook needs attention.', labels, findings.length > 0),
            gauge('paused', 'Whether it is paused.', labels, paused !== null),
            gauge('pending_events', 'Events that wait to be sent.', labels, pending),
            gauge(
              'oldest_pending_seconds',
              'The age of the oldest waiting event.',
              labels,
              (now - (pendingSince ?? now)) / 1000,
            ),
            gauge('failed_events', 'Events that ran out of retries.', labels, failed),
            gauge('held_records', 'Records on which a script loops.', labels, webhook.heldRecords?.count ?? 0),
            gauge('held_deletions', 'Deletions that wait for a person.', labels, reading.heldDeletions?.count ?? 0),
            gauge(
              'last_sweep_timestamp_seconds',
              'When the last sweep ended.',
              labels,
              (reading.lastSweep?.endedAt ?? 0) / 1000,
            ),
          ];
        }),
      ];
    },
    // A webhook that was moved to the relay lives on here.
    mayDisappear: (gone) => gone.database === database && wasMoved({ key: gone.key, title: gone.name }, relayed),
  };
}
