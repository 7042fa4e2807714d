import type { Database } from '../../filemaker/client.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { classifyRows } from '../records/classify.ts';
import type { RowQuery } from '../records/rows.ts';
import {
  canBeInvoked,
  queuedChanges,
  rowIdsOf,
  unsendableChanges,
  type Leftover,
  type QueuedChange,
} from './leftovers.ts';
import { isSameTable, type TableQuestion } from './same-table.ts';

export interface CarryOverPlan {
  rowIds: number[];
  /** The changes that can never be sent again. */
  leftovers: Leftover[];
  /** The server could not say which rows exist and match the filter, so all are in `rowIds`. */
  unchecked?: true;
}

/** Says which changes can go through a new definition, and why the others cannot. It sends nothing. */
export async function planChanges(
  database: Database,
  next: RowQuery,
  changes: readonly QueuedChange[],
  { sameTable, signal }: { sameTable: boolean; signal?: AbortSignal },
): Promise<CarryOverPlan> {
  // Row ids of one table name quite different records in another.
  if (!sameTable) return { rowIds: [], leftovers: changes.map((change) => ({ ...change, reason: 'table-changed' })) };
  const candidates = changes.filter(canBeInvoked);
  const { matching, missing, outside, unchecked } = await classifyRows(database, next, rowIdsOf(candidates), signal);
  const reasons = new Map<number, Leftover['reason']>([
    ...missing.map((id) => [id, 'record-deleted'] as const),
    ...outside.map((id) => [id, 'outside-filter'] as const),
  ]);
  const byRecord = candidates.flatMap((change) => {
    const reason = reasons.get(change.rowId);
    return reason ? [{ ...change, reason }] : [];
  });
  return { rowIds: matching, leftovers: [...unsendableChanges(changes), ...byRecord], unchecked };
}

/** The plan for a whole queue. Rows whose fate hangs on a {@link tableQuestion} are in neither list. */
export async function planCarryOver(database: Database, old: Webhook, next: RowQuery): Promise<CarryOverPlan> {
  const changes = queuedChanges(old.queue);
  if (changes.length === 0) return { rowIds: [], leftovers: [] };
  const sameTable = await isSameTable(database, old.table, next.table);
  const settled = sameTable === undefined ? changes.filter((change) => !canBeInvoked(change)) : changes;
  return planChanges(database, next, settled, { sameTable: sameTable ?? true });
}

/** What the user has to say before the queue can be carried over, if anything. */
export async function tableQuestion(
  database: Database,
  old: Webhook,
  newTable: string,
): Promise<TableQuestion | undefined> {
  const rows = rowIdsOf(queuedChanges(old.queue).filter(canBeInvoked)).length;
  const isOpen = rows > 0 && (await isSameTable(database, old.table, newTable)) === undefined;
  return isOpen ? { oldTable: old.table, newTable, rows } : undefined;
}
