import type { Database } from '../../filemaker/client.ts';
import type { FileMakerError } from '../../filemaker/errors.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { redactError, secretsOf } from '../definition/redact.ts';
import type { UnfinishedEdit } from '../definition/unfinished.ts';
import { Sender, type SenderOptions } from '../send/sender.ts';
import { quoteError } from '../text/format.ts';
import { canBeInvoked, changeKey, type Leftover, type QueuedChange } from './leftovers.ts';
import { planChanges } from './plan-carry-over.ts';
import { renewSuccessor } from './renew-successor.ts';
import { sentRowsOf, type ProgressStore } from './sent-rows.ts';

export interface SendProgress {
  sent: number;
  total: number;
  /** The rows in the call that is under way. */
  batch: number;
}

export interface CarryOverOptions extends Pick<SenderOptions, 'signal' | 'now'> {
  /** Called before each batch, and once at the end with a batch of 0. */
  onProgress?: (progress: SendProgress) => void;
  /** Without it, a second try goes on from the first only if it uses the same `Database`. */
  progressStore?: ProgressStore;
}

export interface CarriedOver {
  /** With those that an earlier try sent. */
  resent: number;
  leftovers: Leftover[];
  unchecked: boolean;
  /** Why sending stopped, or else why the last refused record was refused. */
  failure: FileMakerError | undefined;
}

/**
 * Sends queued rows through the new webhook, and gives back what did not go. Should the new webhook have to be created
 * afresh from `spec`, `edit.successor` is set to the fresh one at once.
 */
export async function carryOver(
  database: Database,
  edit: UnfinishedEdit & { spec: WebhookSpec; sameTable: boolean },
  changes: readonly QueuedChange[],
  { onProgress, progressStore, signal, now }: CarryOverOptions,
): Promise<CarriedOver> {
  const { earlier, remember } = sentRowsOf(database, edit, progressStore);
  const sent = new Set(earlier);
  const wanted = new Set<number>();
  const unsent = new Map<number, Pick<Leftover, 'reason' | 'detail'>>();
  const leftovers = new Map<string, Leftover>();
  const seen = new Map<string, QueuedChange>();
  let next = [...changes];
  let failure: FileMakerError | undefined;
  let unchecked = false;
  let count = 0;

  const report = (batch: number): void => onProgress?.({ sent: count, total: wanted.size, batch });
  const markUnsent = (rowIds: Iterable<number>, reason: Leftover['reason'], error?: FileMakerError): void => {
    if (error) failure = redactError(error, secretsOf(edit.spec));
    const why = { reason, ...(error && { detail: quoteError(failure?.code, failure?.detail ?? failure?.message) }) };
    for (const id of rowIds) unsent.set(id, why);
  };
  const sender = new Sender(database, edit.successor, {
    signal,
    now,
    // They are as safe in the new queue as in the old one.
    mayLeaveQueued: true,
    onBatch: report,
    onSettled: (settled) => {
      if (settled.fate === 'refused') return markUnsent(settled.rowIds, 'refused', settled.error);
      if (settled.fate === 'deleted') return markUnsent(settled.rowIds, 'record-deleted');
      for (const id of settled.rowIds) sent.add(id);
      // A row in the new queue can still be thrown away with it, as by Undo.
      if (!settled.mayBeQueued) remember(settled.rowIds);
      count += settled.rowIds.length;
    },
    unblock: async (_blocked, batch) => {
      const renewed = await renewSuccessor(database, edit, edit.spec);
      if (!renewed) return undefined;
      edit.successor = renewed.successor;
      // These are changes made during the edit, which waited behind the batch.
      for (const change of renewed.displaced) {
        if (canBeInvoked(change) && (batch.includes(change.rowId) || unsent.has(change.rowId))) continue;
        if (canBeInvoked(change)) sent.delete(change.rowId);
        next.push(change);
      }
      return renewed.successor;
    },
  });

  for (let isStopped = false; next.length > 0;) {
    const round = next;
    next = [];
    const plan = await planChanges(database, edit.successor, round, { sameTable: edit.sameTable, signal });
    for (const change of round) seen.set(changeKey(change), change);
    for (const leftover of plan.leftovers) leftovers.set(changeKey(leftover), leftover);
    for (const { rowId } of plan.leftovers.filter(canBeInvoked)) wanted.delete(rowId);
    for (const id of plan.rowIds) wanted.add(id);
    unchecked ||= plan.unchecked ?? false;
    count = [...wanted].filter((id) => sent.has(id)).length;
    const open = (): number[] => [...wanted].filter((id) => !sent.has(id) && !unsent.has(id));
    const goodRow = earlier.find((id) => wanted.has(id));
    const error: FileMakerError | undefined = isStopped ? failure : (await sender.send(open(), goodRow))?.error;
    if (error) markUnsent(open(), 'not-delivered', error);
    isStopped = error !== undefined;
  }
  report(0);

  for (const change of [...seen.values()].filter(canBeInvoked)) {
    const why = unsent.get(change.rowId);
    if (why) leftovers.set(changeKey(change), { ...change, ...why });
  }
  const resent = [...wanted].filter((id) => sent.has(id)).length;
  return { resent, leftovers: [...leftovers.values()], unchecked, failure };
}
