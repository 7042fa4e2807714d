import type { QueueEntry } from '../../filemaker/webhook.ts';

export const leftoverReasons = {
  'table-changed': 'The new webhook watches another table',
  operation: 'Only ADD and UPDATE can be sent again',
  'all-deleted': 'Stands for “all records were deleted”',
  'record-deleted': 'The record has since been deleted',
  'outside-filter': 'The record does not match the new filter',
  refused: 'The receiver refused this record',
  'not-delivered': 'Sending it through the new webhook failed',
} as const;

export const uncheckedNote =
  'The server could not check the queued records against the filter, so all were handed over. FileMaker may have skipped those that do not match.';

/** A queued change that did not go through the new webhook, and would be lost with the old one. */
export interface Leftover {
  operation: string;
  /** A schema change has none. */
  rowId: number | undefined;
  reason: keyof typeof leftoverReasons;
  /** FileMaker's words, where sending failed. */
  detail?: string;
}

export type QueuedChange = Pick<Leftover, 'operation' | 'rowId'>;

/** Whether sending failed, so that a later try may still deliver it. No try can deliver the other leftovers. */
export function isUndelivered({ reason }: Leftover): boolean {
  return reason === 'refused' || reason === 'not-delivered';
}

/** An Invoke sends a record as it is now, so it can stand for an added or changed one and for nothing else. */
export function canBeInvoked<T extends QueuedChange>(change: T): change is T & { rowId: number } {
  return (change.rowId ?? 0) >= 1 && ['ADD', 'UPDATE'].includes(change.operation.toUpperCase());
}

/** The changes that no record as it is now can stand for: deletions and schema changes. */
export function unsendableChanges(changes: readonly QueuedChange[]): Leftover[] {
  return changes
    .filter((change) => !canBeInvoked(change))
    .map((change) => ({ ...change, reason: (change.rowId ?? 1) < 1 ? 'all-deleted' : 'operation' }));
}

export function changeKey({ operation, rowId }: QueuedChange): string {
  return `${operation} ${rowId}`;
}

/** Equal for changes that end in the same delivery, as an ADD and an UPDATE of one row do. */
export function deliveryKey(change: QueuedChange): string {
  return changeKey(canBeInvoked(change) ? { ...change, operation: 'UPDATE' } : change);
}

/** One item for each operation and row, however often it was queued. */
export function queuedChanges(queue: readonly QueueEntry[]): QueuedChange[] {
  const changes = queue.flatMap(({ operation, rowIds }) =>
    (rowIds.length > 0 ? rowIds : [undefined]).map((rowId) => ({ operation, rowId })),
  );
  return [...new Map(changes.map((change) => [changeKey(change), change])).values()];
}

/** The row ids of changes, each once. */
export function rowIdsOf(changes: readonly QueuedChange[]): number[] {
  return [...new Set(changes.flatMap(({ rowId }) => rowId ?? []))];
}
