import type { Client, Database } from '../../filemaker/client.ts';
import { FileMakerError, toFileMakerError, type ErrorKind } from '../../filemaker/errors.ts';
import { listedName } from '../../filemaker/sign-in.ts';
import { refText, type Webhook } from '../../filemaker/webhook.ts';
import { schemaCheckKey, healthOf, isProcessorActive, needsAttention, reasonOf, type HealthState } from './health.ts';
import { isTemporary, keyOf, nameOf } from '../definition/identity.ts';
import { redact, secretsOf } from '../definition/redact.ts';
import { hideUrlSecrets } from '../definition/url-secrets.ts';
import { surveySchemaProblems } from './survey.ts';
import { duplicateKeys, unfinishedEdits } from '../definition/unfinished.ts';
import type { Problem } from '../definition/validate.ts';

// Monitors read these as JSON: a key may be added, but none renamed or removed.

export type Verdict = 'ok' | 'problem' | 'unknown';

export interface Failure {
  kind: ErrorKind;
  message: string;
  advice: string;
  code: string | null;
  detail: string | null;
}

export interface WebhookStatus {
  id: number;
  key: string | null;
  name: string | null;
  table: string;
  url: string;
  /** `unknown` when nothing has failed, but the definition could not be compared with the schema. */
  state: HealthState | 'unknown';
  queued: number;
  cause: string | null;
  nextStep: string | null;
  lastError: { code: number; message: string; attempts: number } | null;
}

export interface DatabaseStatus {
  name: string;
  status: Verdict;
  processor: string | null;
  webhooks: WebhookStatus[];
  warnings: string[];
  error: Failure | null;
}

export interface StatusReport {
  status: Verdict;
  databases: DatabaseStatus[];
  error: Failure | null;
}

function failureOf(thrown: unknown): Failure {
  const { kind, message, advice, code = null, detail = null } = toFileMakerError(thrown);
  return { kind, message, advice, code, detail };
}

/** A known problem outranks a doubt, so that one closed file cannot mask a frozen queue in another. */
function worst(verdicts: readonly Verdict[]): Verdict {
  return verdicts.includes('problem') ? 'problem' : verdicts.includes('unknown') ? 'unknown' : 'ok';
}

function webhookStatus(webhook: Webhook, schemaProblems: readonly Problem[] | undefined): WebhookStatus {
  const health = healthOf(webhook, schemaProblems);
  const { state, blocker, diagnosis } = health;
  const secrets = secretsOf(webhook);
  const cause = reasonOf(health);
  return {
    id: webhook.id,
    key: keyOf(webhook) ?? null,
    name: nameOf(webhook) ?? null,
    table: webhook.table,
    url: hideUrlSecrets(webhook.url),
    state: schemaProblems || needsAttention(state) ? state : 'unknown',
    queued: webhook.queue.length,
    cause: cause === undefined ? null : redact(cause, secrets),
    nextStep: diagnosis?.nextStep ?? (state === 'at-risk' ? 'Repair it before the next change freezes it.' : null),
    lastError: blocker
      ? { code: blocker.errorCode, message: redact(blocker.errorMessage, secrets), attempts: blocker.attempts }
      : null,
  };
}

function warningsOf(processor: string | undefined, webhooks: readonly Webhook[]): string[] {
  return [
    ...(isProcessorActive(processor) ? [] : [`The webhook processor is ${processor}, so nothing may be delivered.`]),
    ...unfinishedEdits(webhooks).map(
      ({ old, successor }) => `An edit is unfinished: ids ${refText(old)} and ${refText(successor)} both deliver.`,
    ),
    ...duplicateKeys(webhooks).map((group) => `Ids ${group.map(refText).join(', ')} have the same key.`),
    ...webhooks.filter(isTemporary).map((webhook) => `Id ${refText(webhook)} is a temporary webhook, made for a test.`),
  ];
}

async function databaseStatus(database: Database): Promise<DatabaseStatus> {
  const { name } = database;
  try {
    const { status: processor, webhooks } = await database.webhooks.list();
    const { schemaProblems, error } = await surveySchemaProblems(database, webhooks);
    const statuses = webhooks.map((webhook) => webhookStatus(webhook, schemaProblems.get(schemaCheckKey(webhook))));
    const isStopped = webhooks.length > 0 && !isProcessorActive(processor);
    const verdicts = statuses.map(({ state }): Verdict => {
      if (state === 'unknown') return state;
      return needsAttention(state) ? 'problem' : 'ok';
    });
    return {
      name,
      status: isStopped ? 'problem' : worst(verdicts),
      processor: processor ?? null,
      webhooks: statuses,
      warnings: warningsOf(processor, webhooks),
      error: error ? failureOf(error) : null,
    };
  } catch (error) {
    return { name, status: 'unknown', processor: null, webhooks: [], warnings: [], error: failureOf(error) };
  }
}

/** The health of one file, or of all that the server lists. It never throws: a failure is part of the report. */
export async function checkStatus(client: Client, wanted?: string): Promise<StatusReport> {
  try {
    const names = wanted === undefined ? await client.databaseNames() : [await findDatabase(client, wanted)];
    if (names.length === 0) {
      throw new FileMakerError('closed', {
        message: 'The server lists no file for this account.',
        advice: 'Check that the files are open, and that the account has the fmodata extended privilege.',
      });
    }
    const databases: DatabaseStatus[] = [];
    for (const name of names) databases.push(await databaseStatus(client.database(name)));
    return { status: worst(databases.map(({ status }) => status)), databases, error: null };
  } catch (error) {
    return { status: 'unknown', databases: [], error: failureOf(error) };
  }
}

/** The name as the server lists it. One that it does not list is tried all the same, so that the server says why. */
export async function findDatabase(client: Client, wanted: string): Promise<string> {
  return listedName(await client.databaseNames(), wanted) ?? wanted;
}
