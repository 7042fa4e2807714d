import type { QueueEntry, Webhook } from '../../filemaker/webhook.ts';
import { hasFailed } from './health.ts';
import { titleOf } from '../definition/identity.ts';

export const entryStates = ['blocking', 'failed', 'blocked', 'waiting'] as const;
export type EntryState = (typeof entryStates)[number];

export interface PlacedEntry extends QueueEntry {
  /** From 1. */
  position: number;
  state: EntryState;
}

export function placeEntries(queue: readonly QueueEntry[]): PlacedEntry[] {
  const blocker = queue.findIndex(hasFailed);
  const stateAt = (entry: QueueEntry, index: number): EntryState => {
    if (index === blocker) return 'blocking';
    if (hasFailed(entry)) return 'failed';
    return blocker >= 0 && index > blocker ? 'blocked' : 'waiting';
  };
  return queue.map((entry, index) => ({ ...entry, position: index + 1, state: stateAt(entry, index) }));
}

export function queueDepth(webhooks: readonly Webhook[]): number {
  return webhooks.reduce((sum, { queue }) => sum + queue.length, 0);
}

export interface CauseGroup {
  /** The failing entry that explains these; none for entries that only wait their turn. */
  cause: PlacedEntry | undefined;
  entries: PlacedEntry[];
}

/** An entry that is held up belongs to the cause that holds it up. */
export function groupByCause(entries: readonly PlacedEntry[]): CauseGroup[] {
  const blocker = entries.find(({ state }) => state === 'blocking');
  const groups = new Map<string, CauseGroup>();
  for (const entry of entries) {
    const cause = { blocking: entry, failed: entry, blocked: blocker, waiting: undefined }[entry.state];
    const key = cause ? `${cause.errorCode} ${cause.errorMessage}` : '';
    const group = groups.get(key) ?? { cause, entries: [] };
    group.entries.push(entry);
    groups.set(key, group);
  }
  return [...groups.values()];
}

export type ExportRow = Record<string, string | number | number[]>;

/** Without the URL and headers, which can hold secrets. */
export function exportRow(webhook: Webhook, entry: PlacedEntry): ExportRow {
  const { position, state, operation, rowIds, status, errorCode, errorMessage, attempts } = entry;
  return {
    webhookId: webhook.id,
    webhook: titleOf(webhook),
    table: webhook.table,
    position,
    state,
    operation,
    rowIds,
    status,
    errorCode,
    errorMessage,
    attempts,
  };
}
