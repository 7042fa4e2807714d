import { refText, type Webhook, type WebhookList } from '../../filemaker/webhook.ts';
import { isDoorbell, isTemporary, keyOf, nameOf, titleOf } from '../definition/identity.ts';
import { redact, redactError, secretsOf } from '../definition/redact.ts';
import { duplicateKeys, unfinishedEdits } from '../definition/unfinished.ts';
import { formatCount } from '../text/format.ts';
import { DOORBELL_NEXT_STEP } from './diagnose.ts';
import { healthOf, isProcessorActive, needsAttention, nextStepOf, reasonOf, schemaCheckKey } from './health.ts';
import type { SeenWebhook } from './memory.ts';
import { isStalled } from './movement.ts';
import { failureOf, findingId, worstVerdict, type DatabaseStatus, type Finding, type WebhookStatus } from './report.ts';
import type { Survey } from './survey.ts';
import type { TrialOptions } from './trial-cache.ts';

export interface FileOptions extends TrialOptions {
  /** Seconds for which a queue may stand still. */
  stallAfter?: number;
  /** The most entries that one webhook's queue may hold. */
  maxQueued?: number;
}

export interface FileJudgement {
  status: DatabaseStatus;
  findings: Finding[];
}

function webhookStatus(webhook: Webhook, seen: SeenWebhook, survey: Survey, options: FileOptions): WebhookStatus {
  const { now, stallAfter, maxQueued = Infinity } = options;
  const verdict = survey.verdicts.get(schemaCheckKey(webhook)) ?? 'unknown';
  const health = healthOf(webhook, verdict, isStalled(seen.queue, now, stallAfter));
  const { blocker } = health;
  const secrets = secretsOf(webhook);
  const cause = reasonOf(health);
  const status: WebhookStatus = {
    id: webhook.id,
    identity: seen.identity,
    key: keyOf(webhook) ?? null,
    name: nameOf(webhook) ?? null,
    table: webhook.table,
    url: seen.url,
    ...(isDoorbell(webhook) && { doorbell: true }),
    state: health.state,
    queued: webhook.queue.length,
    cause: cause === undefined ? null : redact(cause, secrets),
    nextStep: (isDoorbell(webhook) && health.state === 'failing' ? DOORBELL_NEXT_STEP : nextStepOf(health)) ?? null,
    lastError: blocker
      ? { code: blocker.errorCode, message: redact(blocker.errorMessage, secrets), attempts: blocker.attempts }
      : null,
    warnings: health.warnings,
  };
  if (needsAttention(health.state) || status.queued <= maxQueued) return status;
  return {
    ...status,
    state: 'backlog',
    cause: `The queue holds ${formatCount(status.queued)}, and the limit is ${formatCount(maxQueued)}.`,
    nextStep: 'Look for a bulk change in the file, or a receiver that answers slowly.',
  };
}

const processorCause = (status: string | undefined): string =>
  `The webhook processor is ${status}, so nothing may be delivered.`;

function fileWarnings({ status, webhooks }: WebhookList): string[] {
  return [
    ...(isProcessorActive(status) ? [] : [processorCause(status)]),
    ...unfinishedEdits(webhooks).map(
      ({ old, successor }) => `An edit is unfinished: ids ${refText(old)} and ${refText(successor)} both deliver.`,
    ),
    ...duplicateKeys(webhooks).map((group) => `Ids ${group.map(refText).join(', ')} have the same key.`),
    ...webhooks.filter(isTemporary).map((webhook) => `Id ${refText(webhook)} is a temporary webhook, made for a test.`),
  ];
}

function processorFindings(database: string, { status, webhooks }: WebhookList): Finding[] {
  if (webhooks.length === 0 || isProcessorActive(status)) return [];
  const cause = processorCause(status);
  const nextStep = 'Read fmodata.log on the server, and switch the OData API off and on in the Admin Console.';
  const id = findingId('processor', database);
  return [{ id, kind: 'processor', status: 'problem', database, webhook: null, cause, nextStep }];
}

export function goneFinding(database: string, { identity, title, table, url }: SeenWebhook): Finding {
  return {
    id: findingId('webhook', database, identity),
    kind: 'gone',
    status: 'problem',
    database,
    webhook: title,
    cause: `The webhook is gone. It sent ${table} to ${url}.`,
    nextStep: 'Unless it was deleted on purpose, create it again, and resend the records that changed since.',
  };
}

/** Judges one file's list of webhooks. `present` is what `trackWebhooks` made of that list. */
export function judgeFile(
  name: string,
  list: WebhookList,
  present: readonly SeenWebhook[],
  survey: Survey,
  options: FileOptions,
): FileJudgement {
  const error = survey.error ? failureOf(redactError(survey.error, list.webhooks.flatMap(secretsOf))) : null;
  const webhooks: WebhookStatus[] = [];
  const warnings = fileWarnings(list);
  const findings = new Map(processorFindings(name, list).map((finding) => [finding.id, finding]));
  for (const [index, webhook] of list.webhooks.entries()) {
    const seen = present[index];
    if (!seen) continue;
    const status = webhookStatus(webhook, seen, survey, options);
    webhooks.push(status);
    warnings.push(...status.warnings.map((warning) => `${titleOf(webhook)}: ${warning}`));
    const { state, cause, nextStep } = status;
    const id = findingId('webhook', name, seen.identity);
    // The two sides of an unfinished edit make one finding.
    if (state === 'healthy' || state === 'waiting' || findings.get(id)?.status === 'problem') continue;
    findings.set(id, {
      id,
      kind: state === 'unknown' ? 'unchecked' : state,
      status: state === 'unknown' ? 'unknown' : 'problem',
      database: name,
      webhook: seen.title,
      cause: cause ?? `Its definition could not be checked. ${error?.message ?? ''}`.trim(),
      nextStep: state === 'unknown' ? error?.advice || null : nextStep,
    });
  }
  const found = [...findings.values()];
  const status = { name, status: worstVerdict(found), processor: list.status ?? null, webhooks, warnings, error };
  return { status, findings: found };
}
