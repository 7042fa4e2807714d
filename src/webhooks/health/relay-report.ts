// The relay's part of a status report. The rules themselves are in relayed/health.ts.
import { shownDestination } from '../relayed/shown-destination.ts';
import type { RelayedWebhook, RelayStatus } from '../relayed/api.ts';
import { relayedTitle } from '../relayed/definition.ts';
import { relayedHealth, relayFindings, type RelayedLimits } from '../relayed/health.ts';
import { counted } from '../text/format.ts';
import {
  failureOf,
  findingId,
  worstVerdict,
  type Finding,
  type RelayedStatus,
  type RelayReport,
  type StatusReport,
} from './report.ts';

/** Compares the relay's webhooks with a file of webhooks. `expectRelayed` makes one. */
export type RelayExpectation = (status: RelayStatus) => Promise<Finding[]>;

export interface RelayCheck {
  relay: RelayReport;
  findings: Finding[];
}

function judgeWebhook(
  webhook: RelayedWebhook,
  { database, now }: RelayStatus,
  limits: RelayedLimits,
): { status: RelayedStatus; findings: Finding[] } {
  const { definition, pending, failed, paused } = webhook;
  const { state, findings } = relayedHealth(webhook, now, limits);
  const worst = findings.find((finding) => finding.state === state);
  return {
    status: {
      key: definition.key,
      name: definition.name || null,
      table: definition.table,
      to: shownDestination(definition.to),
      state,
      paused: paused !== null,
      queued: pending,
      failed,
      cause: worst?.cause ?? null,
      nextStep: worst?.nextStep ?? null,
    },
    findings: findings.map(({ kind, cause, nextStep }) => ({
      id: findingId('relayed', definition.key, kind),
      kind: 'relayed',
      status: 'problem',
      database,
      webhook: relayedTitle(definition),
      cause,
      nextStep,
    })),
  };
}

function judgeRelay(url: string, status: RelayStatus, limits: RelayedLimits, expected: Finding[]): RelayCheck {
  const { database, storeTrouble, doorbells, webhooks } = status;
  const judged = webhooks.map((webhook) => judgeWebhook(webhook, status, limits));
  const findings = [
    ...relayFindings(status).map(({ id, cause, nextStep }): Finding => {
      const kind = id === 'store' ? 'store' : 'doorbell';
      return { id: findingId('relay', id), kind, status: 'problem', database, webhook: null, cause, nextStep };
    }),
    ...judged.flatMap((each) => each.findings),
    ...expected,
  ];
  const reasonOf = (trouble: RelayStatus['storeTrouble']): Pick<RelayedStatus, 'cause' | 'nextStep'> => ({
    cause: trouble?.cause ?? null,
    nextStep: trouble?.nextStep ?? null,
  });
  const relay: RelayReport = {
    url,
    database,
    status: worstVerdict(findings),
    store: { state: storeTrouble ? 'failing' : 'healthy', ...reasonOf(storeTrouble) },
    doorbells: doorbells.map(({ table, state, trouble }) => ({ table, state, ...reasonOf(trouble) })),
    webhooks: judged.map((each) => each.status),
    warnings: webhooks
      .filter(({ paused }) => paused === 'user')
      .map(
        ({ definition, pending }) =>
          `${relayedTitle(definition)} is paused, with ${counted(pending, 'event')} waiting.`,
      ),
    error: null,
  };
  return { relay, findings };
}

/** Never throws: a relay that cannot be asked is a finding. */
export async function checkRelay(
  url: string,
  ask: () => Promise<RelayStatus>,
  options: RelayedLimits & { expectedRelayed?: RelayExpectation },
): Promise<RelayCheck> {
  try {
    const status = await ask();
    return judgeRelay(url, status, options, (await options.expectedRelayed?.(status)) ?? []);
  } catch (thrown) {
    const error = failureOf(thrown);
    const reason = { cause: `Could not ask the relay. ${error.message}`, nextStep: error.advice || null };
    return {
      relay: { url, database: null, status: 'unknown', store: null, doorbells: [], webhooks: [], warnings: [], error },
      findings: [
        { id: findingId('relay'), kind: 'relay', status: 'unknown', database: null, webhook: null, ...reason },
      ],
    };
  }
}

export function withRelay(report: StatusReport, { relay, findings }: RelayCheck): StatusReport {
  const all = [...report.findings, ...findings];
  return { ...report, status: worstVerdict(all), findings: all, relay };
}
