import type { QueueEntry } from '../../filemaker/webhook.ts';
import { digest } from '../definition/digest.ts';
import type { QueueMark } from './memory.ts';

export const DEFAULT_STALL_AFTER = 60;

/** Of the row ids only the first counts, in case a server adds later changes to an entry that waits. */
function digestOf(entries: readonly QueueEntry[]): string {
  return digest(entries.map(({ operation, rowIds, attempts }) => `${operation} ${rowIds[0]} ${attempts}`).join());
}

/**
 * Entries have no time and no id, and a record that changes often puts the same entry first again and again. So a queue
 * stands still only if it begins with every entry that it held at the last look. Growing at its end is not movement.
 */
export function markQueue(
  queue: readonly QueueEntry[],
  last: QueueMark | undefined,
  now: number,
): QueueMark | undefined {
  if (queue.length === 0) return undefined;
  const mark = { length: queue.length, digest: digestOf(queue), since: now };
  if (!last || last.length > queue.length) return mark;
  const start = last.length === queue.length ? mark.digest : digestOf(queue.slice(0, last.length));
  // The clock may have been set back.
  return start === last.digest ? { ...last, ...mark, since: Math.min(last.since, now) } : mark;
}

export function isStalled(mark: QueueMark | undefined, now: number, stallAfter = DEFAULT_STALL_AFTER): boolean {
  return mark !== undefined && now > mark.since && now - mark.since >= stallAfter * 1000;
}
