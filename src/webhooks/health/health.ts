import type { QueueEntry, Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { urlProblem, type Problem } from '../definition/validate.ts';
import { counted } from '../text/format.ts';
import { diagnose, type Diagnosis } from './diagnose.ts';

/** Worst first. */
export const healthStates = ['frozen', 'failing', 'stalled', 'at-risk', 'unknown', 'waiting', 'healthy'] as const;
export type HealthState = (typeof healthStates)[number];

/** What the server and the schema say of a webhook's table, fields and filter. */
export interface DefinitionVerdict {
  problems: readonly Problem[];
  matchesNothing?: boolean;
}

export interface Health {
  state: HealthState;
  /** The failing entry that holds up those behind it. */
  blocker?: QueueEntry;
  diagnosis?: Diagnosis;
  /** What is wrong with the definition. */
  schemaProblems: readonly Problem[];
  /** Settings that can lose changes, but may be intended. They do not affect the state. */
  warnings: string[];
}

const STALLED: Diagnosis = {
  frozen: false,
  cause: 'The queue is not moving, though FileMaker reports no error.',
  nextStep:
    'Read fmodata.log on the server. Then repair the webhook, which creates it afresh and sends its queued records again, or switch the OData API off and on.',
};

/** One attempt without an error may still be under way. A second attempt means that the first failed. */
export function hasFailed(entry: QueueEntry): boolean {
  return entry.errorCode !== 0 || entry.errorMessage !== '' || entry.attempts > 1;
}

function warningsOf({ maxFailedAttempts }: WebhookSpec, verdict: DefinitionVerdict | undefined): string[] {
  return [
    ...(maxFailedAttempts
      ? [`It has a limit of ${counted(maxFailedAttempts, 'attempt')}, so changes may be dropped without trace.`]
      : []),
    ...(verdict?.matchesNothing ? ['Its filter matches no record at present.'] : []),
  ];
}

/** Narrower than the editor's rule, which also refuses what FileMaker may well get by with, such as a space in a path. */
function urlProblems(url: string): Problem[] {
  if (/^https?:\/\/[^/]/i.test(url.trim()) && URL.canParse(url)) return [];
  const fault = url.trim() === '' ? 'It is empty.' : urlProblem(url);
  return [{ part: 'url', message: `The webhook’s URL is malformed. ${fault}` }];
}

/**
 * `judged` is `unknown` if the definition could not be judged, and absent while that is under way. `isStalled` comes
 * from watching the queue over time.
 */
export function healthOf(webhook: Webhook, judged?: DefinitionVerdict | 'unknown', isStalled = false): Health {
  const verdict = judged === 'unknown' ? undefined : judged;
  const schemaProblems = [...urlProblems(webhook.url), ...(verdict?.problems ?? [])];
  const known = { schemaProblems, warnings: warningsOf(webhook, verdict) };
  const blocker = webhook.queue.find(hasFailed);
  if (blocker) {
    const diagnosis = diagnose(blocker);
    return { state: diagnosis.frozen ? 'frozen' : 'failing', blocker, diagnosis, ...known };
  }
  if (isStalled && webhook.queue.length > 0) return { state: 'stalled', diagnosis: STALLED, ...known };
  if (schemaProblems.length > 0) return { state: 'at-risk', ...known };
  if (judged === 'unknown') return { state: 'unknown', ...known };
  return { state: webhook.queue.length > 0 ? 'waiting' : 'healthy', ...known };
}

export function needsAttention(state: HealthState): boolean {
  return state !== 'healthy' && state !== 'waiting' && state !== 'unknown';
}

/** One line on why a webhook is not healthy. */
export function reasonOf({ blocker, diagnosis, schemaProblems }: Health): string | undefined {
  if (diagnosis?.cause) return diagnosis.cause;
  if (!blocker) return schemaProblems[0]?.message;
  return blocker.errorMessage || `Error ${blocker.errorCode} after ${blocker.attempts} attempts.`;
}

export function nextStepOf({ state, diagnosis, schemaProblems }: Health): string | undefined {
  if (state !== 'at-risk') return diagnosis?.nextStep;
  return schemaProblems[0]?.part === 'url'
    ? 'Edit the webhook and correct the URL.'
    : 'Repair it before the next change is held up or lost.';
}

export function isProcessorActive(status: string | undefined): boolean {
  return status === undefined || status.toUpperCase() === 'ACTIVE';
}

/** Equal for definitions that get the same verdict. */
export function schemaCheckKey({ table, select, filter }: Pick<WebhookSpec, 'table' | 'select' | 'filter'>): string {
  return JSON.stringify([table, select, filter]);
}
