import type { QueueEntry, Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import type { Problem } from '../definition/validate.ts';
import { counted } from '../text/format.ts';
import { diagnose, type Diagnosis } from './diagnose.ts';

/** Worst first. */
export const healthStates = ['frozen', 'failing', 'stalled', 'at-risk', 'waiting', 'healthy'] as const;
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
  /** Ways to lose changes that may well be meant. They do not affect the state. */
  warnings: string[];
}

const STALLED: Diagnosis = {
  frozen: false,
  cause: 'The queue is not moving, though FileMaker reports no error.',
  nextStep:
    'Read fmodata.log on the server. Then recreate the webhook, which sends its queued records again, or switch the OData API off and on.',
};

/** One attempt without an error may just be under way; a second means that the first failed. */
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

/** Without a verdict, the definition counts as sound. `isStalled` comes from watching the queue over time. */
export function healthOf(webhook: Webhook, verdict?: DefinitionVerdict, isStalled = false): Health {
  const schemaProblems = verdict?.problems ?? [];
  const known = { schemaProblems, warnings: warningsOf(webhook, verdict) };
  const blocker = webhook.queue.find(hasFailed);
  if (blocker) {
    const diagnosis = diagnose(blocker);
    return { state: diagnosis.frozen ? 'frozen' : 'failing', blocker, diagnosis, ...known };
  }
  if (isStalled && webhook.queue.length > 0) return { state: 'stalled', diagnosis: STALLED, ...known };
  if (schemaProblems.length > 0) return { state: 'at-risk', ...known };
  return { state: webhook.queue.length > 0 ? 'waiting' : 'healthy', ...known };
}

export function needsAttention(state: HealthState): boolean {
  return state !== 'healthy' && state !== 'waiting';
}

/** One line on why a webhook is not healthy. */
export function reasonOf({ blocker, diagnosis, schemaProblems }: Health): string | undefined {
  if (diagnosis?.cause) return diagnosis.cause;
  if (!blocker) return schemaProblems[0]?.message;
  return blocker.errorMessage || `Error ${blocker.errorCode} after ${blocker.attempts} attempts.`;
}

export function nextStepOf({ state, diagnosis }: Health): string | undefined {
  return diagnosis?.nextStep ?? (state === 'at-risk' ? 'Repair it before the next change freezes it.' : undefined);
}

export function isProcessorActive(status: string | undefined): boolean {
  return status === undefined || status.toUpperCase() === 'ACTIVE';
}

/** Equal for definitions that get the same verdict. */
export function schemaCheckKey({ table, select, filter }: WebhookSpec): string {
  return JSON.stringify([table, select, filter]);
}
