import type { QueueEntry, Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { diagnose, type Diagnosis } from './diagnose.ts';
import type { Problem } from '../definition/validate.ts';

/** Worst first. */
export const healthStates = ['frozen', 'failing', 'at-risk', 'waiting', 'healthy'] as const;
export type HealthState = (typeof healthStates)[number];

export interface Health {
  state: HealthState;
  /** The failing entry that holds up those behind it. */
  blocker?: QueueEntry;
  diagnosis?: Diagnosis;
  /** Where the definition does not fit the schema. */
  schemaProblems: readonly Problem[];
}

/** One attempt without an error may just be under way; a second means that the first failed. */
export function hasFailed(entry: QueueEntry): boolean {
  return entry.errorCode !== 0 || entry.errorMessage !== '' || entry.attempts > 1;
}

export function healthOf(webhook: Webhook, schemaProblems: readonly Problem[] = []): Health {
  const blocker = webhook.queue.find(hasFailed);
  if (blocker) {
    const diagnosis = diagnose(blocker);
    return { state: diagnosis.frozen ? 'frozen' : 'failing', blocker, diagnosis, schemaProblems };
  }
  if (schemaProblems.length > 0) return { state: 'at-risk', schemaProblems };
  return { state: webhook.queue.length > 0 ? 'waiting' : 'healthy', schemaProblems };
}

export function needsAttention(state: HealthState): boolean {
  return state !== 'healthy' && state !== 'waiting';
}

/** One line on why a webhook is not healthy. */
export function reasonOf({ blocker, diagnosis, schemaProblems }: Health): string | undefined {
  if (!blocker) return schemaProblems[0]?.message;
  return diagnosis?.cause ?? (blocker.errorMessage || `Error ${blocker.errorCode} after ${blocker.attempts} attempts.`);
}

export function isProcessorActive(status: string | undefined): boolean {
  return status === undefined || status.toUpperCase() === 'ACTIVE';
}

/** Equal for definitions that fit a schema alike. */
export function schemaCheckKey({ table, select, filter }: WebhookSpec): string {
  return JSON.stringify([table, select, filter]);
}
