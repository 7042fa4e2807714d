import type { Database } from '../../filemaker/client.ts';
import { refText, type Webhook, type WebhookList } from '../../filemaker/webhook.ts';
import { isTemporary, keyOf, nameOf, titleOf } from '../definition/identity.ts';
import { redact, secretsOf } from '../definition/redact.ts';
import { duplicateKeys, unfinishedEdits } from '../definition/unfinished.ts';
import { formatCount } from '../text/format.ts';
import { healthOf, isProcessorActive, needsAttention, nextStepOf, reasonOf, schemaCheckKey } from './health.ts';
import type { SeenWebhook } from './memory.ts';
import { isStalled } from './movement.ts';
import { failureOf, findingId, worstVerdict, type DatabaseStatus, type Finding, type WebhookStatus } from './report.ts';
import { surveyDefinitions, type Survey } from './survey.ts';
import { trackWebhooks, type Tracked } from './track.ts';

export interface FileOptions {
  /** Milliseconds since 1970. */
  now: number;
  /** Seconds for which a queue may stand still. */
  stallAfter?: number;
  /** The most entries that one webhook's queue may hold. */
  maxQueued?: number;
  /** Seconds after which a definition is tried on the server again. */
  recheckAfter?: number;
  signal?: AbortSignal;
}

export interface FileCheck extends Tracked {
  status: DatabaseStatus;
  findings: Finding[];
}

function webhookStatus(webhook: Webhook, seen: SeenWebhook, survey: Survey, options: FileOptions): WebhookStatus {
  const { now, stallAfter, maxQueued = Infinity } = options;
  const verdict = survey.verdicts.get(schemaCheckKey(webhook));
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
    state: health.state,
    queued: webhook.queue.length,
    cause: cause === undefined ? null : redact(cause, secrets),
    nextStep: nextStepOf(health) ?? null,
    lastError: blocker
      ? { code: blocker.errorCode, message: redact(blocker.errorMessage, secrets), attempts: blocker.attempts }
      : null,
    warnings: health.warnings,
  };
  if (needsAttention(health.state)) return status;
  if (status.queued <= maxQueued) return verdict ? status : { ...status, state: 'unknown' };
  return {
    ...status,
    state: 'backlog',
    cause: `The queue holds ${formatCount(status.queued)}, and the limit is ${formatCount(maxQueued)}.`,
    nextStep: 'Look for a bulk change in the file, or a receiver that answers slowly.',
  };
}

function fileWarnings({ status, webhooks }: WebhookList): string[] {
  return [
    ...(isProcessorActive(status) ? [] : [`The webhook processor is ${status}, so nothing may be delivered.`]),
    ...unfinishedEdits(webhooks).map(
      ({ old, successor }) => `An edit is unfinished: ids ${refText(old)} and ${refText(successor)} both deliver.`,
    ),
    ...duplicateKeys(webhooks).map((group) => `Ids ${group.map(refText).join(', ')} have the same key.`),
    ...webhooks.filter(isTemporary).map((webhook) => `Id ${refText(webhook)} is a temporary webhook, made for a test.`),
  ];
}

function processorFindings(database: string, { status, webhooks }: WebhookList): Finding[] {
  if (webhooks.length === 0 || isProcessorActive(status)) return [];
  const cause = `The webhook processor is ${status}, so nothing may be delivered.`;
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

/** Judges one file's list of webhooks. Those that are gone are left to the caller, who knows which are expected. */
export async function checkFile(
  database: Database,
  list: WebhookList,
  last: readonly SeenWebhook[],
  options: FileOptions,
): Promise<FileCheck> {
  const { name } = database;
  const tracked = trackWebhooks(last, list.webhooks, options.now);
  const survey = await surveyDefinitions(database, list.webhooks, options);
  const error = survey.error ? failureOf(survey.error) : null;
  const webhooks: WebhookStatus[] = [];
  const warnings = fileWarnings(list);
  const findings = new Map(processorFindings(name, list).map((finding) => [finding.id, finding]));
  for (const [index, webhook] of list.webhooks.entries()) {
    const seen = tracked.present[index];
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
      nextStep: nextStep ?? (error?.advice || null),
    });
  }
  const found = [...findings.values()];
  const status = { name, status: worstVerdict(found), processor: list.status ?? null, webhooks, warnings, error };
  return { ...tracked, status, findings: found };
}
