import type { Database } from '../../filemaker/client.ts';
import { hasKind, toFileMakerError } from '../../filemaker/errors.ts';
import type { QueueEntry, Webhook } from '../../filemaker/webhook.ts';
import { reread } from './manage.ts';
import { inBatches } from '../records/row-ids.ts';
import { classifyRows } from '../records/rows.ts';
import { quoteError } from '../text/format.ts';

export const leftoverReasons = {
  'table-changed': 'The new webhook watches another table',
  operation: 'Only ADD and UPDATE can be sent again',
  'all-deleted': 'Stands for “all records were deleted”',
  'record-deleted': 'The record has since been deleted',
  'outside-filter': 'The record does not match the new filter',
  'not-delivered': 'Sending it through the new webhook failed',
} as const;

/** A queued change that cannot go through the new webhook, and is lost with the old one. */
export interface Leftover {
  operation: string;
  /** A schema change has none. */
  rowId: number | undefined;
  reason: keyof typeof leftoverReasons;
  /** FileMaker's words, where sending failed. */
  detail?: string;
}

export type QueuedChange = Pick<Leftover, 'operation' | 'rowId'>;

export const INVOKE_BATCH = 100;

export function changeKey({ operation, rowId }: QueuedChange): string {
  return `${operation} ${rowId}`;
}

/** One item for each operation and row, however often it was queued. */
export function queuedChanges(queue: readonly QueueEntry[]): QueuedChange[] {
  const changes = queue.flatMap(({ operation, rowIds }) =>
    (rowIds.length > 0 ? rowIds : [undefined]).map((rowId) => ({ operation, rowId })),
  );
  return [...new Map(changes.map((change) => [changeKey(change), change])).values()];
}

export async function isSameTable(database: Database, a: { table: string }, b: { table: string }): Promise<boolean> {
  if (a.table.toLowerCase() === b.table.toLowerCase()) return true;
  const nameOf = async (table: string): Promise<string> => {
    const found = table.startsWith('FMTID:') ? await database.schema.table(table) : undefined;
    return (found?.name ?? table).toLowerCase();
  };
  return (await nameOf(a.table)) === (await nameOf(b.table));
}

/** Says, without sending anything, which rows can go through a new definition and why the others cannot. */
export async function planCarryOver(
  database: Database,
  old: Webhook,
  next: Pick<Webhook, 'table' | 'filter'>,
  changes: readonly QueuedChange[] = queuedChanges(old.queue),
): Promise<{ rowIds: number[]; leftovers: Leftover[] }> {
  // Row ids of one table name quite different records in another.
  if (!(await isSameTable(database, old, next)))
    return { rowIds: [], leftovers: changes.map((change) => ({ ...change, reason: 'table-changed' })) };
  const leftovers: Leftover[] = [];
  const candidates: { operation: string; rowId: number }[] = [];
  for (const { operation, rowId } of changes) {
    if (rowId !== undefined && rowId < 1) leftovers.push({ operation, rowId, reason: 'all-deleted' });
    else if (rowId === undefined || !['ADD', 'UPDATE'].includes(operation.toUpperCase()))
      leftovers.push({ operation, rowId, reason: 'operation' });
    else candidates.push({ operation, rowId });
  }
  const { matching, missing, outside } = await classifyRows(database, next, [
    ...new Set(candidates.map(({ rowId }) => rowId)),
  ]);
  const reasons = new Map<number, Leftover['reason']>([
    ...missing.map((id) => [id, 'record-deleted'] as const),
    ...outside.map((id) => [id, 'outside-filter'] as const),
  ]);
  for (const change of candidates) {
    const reason = reasons.get(change.rowId);
    if (reason) leftovers.push({ ...change, reason });
  }
  return { rowIds: matching, leftovers };
}

/** Sends queued rows through the new webhook, and gives back what could not go. */
export async function carryOver(
  database: Database,
  old: Webhook,
  successor: Webhook,
  changes: readonly QueuedChange[],
): Promise<{ resent: number; leftovers: Leftover[] }> {
  const { rowIds, leftovers } = await planCarryOver(database, old, successor, changes);
  let resent = 0;
  for (const batch of inBatches(rowIds, INVOKE_BATCH)) {
    // Should someone undo the edit meanwhile, its id may pass to a webhook that must not get these records.
    await reread(database, successor);
    try {
      await database.webhooks.invoke(successor, batch);
      resent += batch.length;
    } catch (thrown) {
      const error = toFileMakerError(thrown);
      // Without FileMaker's own verdict the edit stops, and a second run sends the rows again.
      if (
        error.code === undefined ||
        hasKind(error, 'credentials', 'privilege', 'closed', 'no-webhook', 'schema-locked')
      )
        throw error;
      const unsent = new Set<number | undefined>(rowIds.slice(resent));
      const listed = new Set(leftovers.map(changeKey));
      const detail = quoteError(error.code, error.detail);
      for (const change of changes) {
        if (unsent.has(change.rowId) && !listed.has(changeKey(change)))
          leftovers.push({ ...change, reason: 'not-delivered', detail });
      }
      break;
    }
  }
  return { resent, leftovers };
}
