import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, toFileMakerError } from '../../filemaker/errors.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { diffSpecs } from '../definition/diff.ts';
import { keyOf, nameOf, newKey, REPLACES_HEADER, specOf, withIdentity } from '../definition/identity.ts';
import { replacesMark, successorsOf, unfinishedEdits, type UnfinishedEdit } from '../definition/unfinished.ts';
import { deleteOneOfTwo, deleteSpareSuccessors, rereadOldSide } from './both-sides.ts';
import { carryOver, type CarryOverOptions } from './carry-over.ts';
import {
  canBeInvoked,
  changeKey,
  isUndelivered,
  queuedChanges,
  type Leftover,
  type QueuedChange,
} from './leftovers.ts';
import { addAndReadBack, isSameWebhook, isStoredAs, listWebhooks, refuseIfQueueGrew } from './manage.ts';
import { tableQuestion } from './plan-carry-over.ts';
import { isSameTable, type TableQuestion } from './same-table.ts';
import { forgetSentRows, type ProgressStore } from './sent-rows.ts';

export const editSteps = ['verify', 'add', 'resend', 'delete'] as const;
export type EditStep = (typeof editSteps)[number];

export interface EditOptions extends CarryOverOptions {
  /** Asked before queued changes that can never be sent again are lost. "No" leaves both webhooks in place. */
  confirmDrop: (leftovers: Leftover[]) => Promise<boolean>;
  /** Asked first, and apart, about rows whose sending failed. Without it the answer is "no". */
  confirmDropUndelivered?: (leftovers: Leftover[], failure: FileMakerError | undefined) => Promise<boolean>;
  /** Asked before anything is changed. Without an answer the edit stops. */
  askSameTable?: (question: TableQuestion) => Promise<boolean | undefined>;
  onStep?: (step: EditStep) => void;
  /** Queued records that the caller sends itself. */
  leaveOut?: readonly number[];
}

export interface EditResult {
  outcome: 'unchanged' | 'replaced' | 'unfinished';
  /** The webhook that now holds the definition. */
  webhook: Webhook;
  resent: number;
  /** Dropped if the outcome is `replaced`; still in the old queue if it is `unfinished`. */
  leftovers: Leftover[];
  /** The server could not say which queued rows match the new filter, so all were handed over. */
  unchecked?: true;
}

/** An edit whose new webhook exists. */
interface OpenEdit extends UnfinishedEdit {
  /** What the new webhook was made from. The server may not report all of it. */
  spec: WebhookSpec;
  /** Whether this call added the new webhook. */
  isOwn: boolean;
  /** The user's answer to a {@link TableQuestion}. */
  answer?: boolean;
}

/**
 * FileMaker has no edit call, and deleting a webhook throws its queue away. So: add the new one, move the queue over,
 * and only then delete the old one. After any failure, calling this again with the same arguments finishes the job.
 * `recreate` goes ahead without a change, for a queue that nothing else clears.
 */
export async function replaceWebhook(
  database: Database,
  seen: Webhook,
  wanted: WebhookSpec,
  options: EditOptions & { recreate?: boolean },
): Promise<EditResult> {
  if (!options.recreate && diffSpecs(seen, wanted).length === 0)
    return { outcome: 'unchanged', webhook: seen, resent: 0, leftovers: [] };

  options.onStep?.('verify');
  const webhooks = await listWebhooks(database);
  const successors = successorsOf(seen, webhooks);
  const begun = successors.find((successor) => isStoredAs(successor, specOf(wanted)));
  const current = webhooks.find((webhook) => isSameWebhook(webhook, seen));
  if (!current) {
    if (begun) return { outcome: 'replaced', webhook: begun, resent: 0, leftovers: [] };
    throw new FileMakerError('conflict');
  }
  if (begun) return finishEdit(database, { old: seen, successor: begun }, options, wanted);
  if (successors.length > 0 || unfinishedEdits(webhooks).some(({ successor }) => isSameWebhook(successor, seen))) {
    throw new FileMakerError('conflict', {
      message: 'Another edit of this webhook is unfinished.',
      advice: 'Nothing was done. Finish or undo that edit from the list of webhooks first.',
    });
  }

  const answer = await askAboutTable(database, current, wanted.table, options);

  options.onStep?.('add');
  forgetSentRows(database, seen, options.progressStore);
  const spec = withIdentity(wanted, { name: nameOf(wanted), key: keyOf(wanted) ?? keyOf(seen) ?? newKey() });
  spec.headers[REPLACES_HEADER] = replacesMark(seen, spec);
  const successor = await addAndReadBack(database, spec, webhooks);
  return complete(database, { old: seen, successor, spec, isOwn: true, answer }, options);
}

/** The second half of an edit, for one that was cut off in this browser or any other. */
export function finishEdit(
  database: Database,
  edit: UnfinishedEdit,
  options: EditOptions,
  wanted: WebhookSpec = edit.successor,
): Promise<EditResult> {
  const spec = { ...specOf(wanted), headers: edit.successor.headers };
  return complete(database, { ...edit, spec, isOwn: false }, options);
}

/** Gives `undefined` when there is nothing to ask. */
async function askAboutTable(
  database: Database,
  old: Webhook,
  newTable: string,
  { askSameTable }: EditOptions,
): Promise<boolean | undefined> {
  const question = await tableQuestion(database, old, newTable);
  const answer = question && (await askSameTable?.(question));
  if (!question || answer !== undefined) return answer;
  throw new FileMakerError('input', {
    message: `It is not known whether ${newTable} is the table that was called ${old.table}.`,
    advice: 'The queued records can be sent only if it is, so the edit needs an answer.',
  });
}

async function complete(database: Database, start: OpenEdit, options: EditOptions): Promise<EditResult> {
  const edit = { ...start, sameTable: false };
  const result: Omit<EditResult, 'outcome' | 'webhook'> = { resent: 0, leftovers: [] };
  const handled = new Set<string>();
  const isOpen = (change: QueuedChange): boolean =>
    !handled.has(changeKey(change)) && !(canBeInvoked(change) && options.leaveOut?.includes(change.rowId));
  try {
    if (!edit.isOwn) await deleteSpareSuccessors(database, edit);
    for (;;) {
      const old = await rereadOldSide(database, edit, edit.isOwn);
      if (!old) break;
      // On the same table, whatever was queued after the first look reached the new webhook by itself.
      const changes = edit.sameTable ? [] : queuedChanges(old.queue).filter(isOpen);
      if (changes.length === 0) {
        options.onStep?.('delete');
        await deleteOneOfTwo(database, old, edit.successor);
        break;
      }
      edit.old = old;
      edit.answer ??= await askAboutTable(database, old, edit.successor.table, options);
      edit.sameTable = edit.answer ?? (await isSameTable(database, old.table, edit.successor.table)) ?? false;

      options.onStep?.('resend');
      const { resent, leftovers, unchecked, failure } = await carryOver(database, edit, changes, options);
      result.resent += resent;
      result.leftovers = result.leftovers.concat(leftovers);
      if (unchecked) result.unchecked = true;
      if (!(await mayDrop(leftovers, failure, options)))
        return { ...result, outcome: 'unfinished', webhook: edit.successor };
      for (const change of changes) handled.add(changeKey(change));
    }
    forgetSentRows(database, edit.old, options.progressStore);
    return { ...result, outcome: 'replaced', webhook: edit.successor };
  } catch (thrown) {
    const error = toFileMakerError(thrown);
    if (error.kind === 'conflict') throw error;
    throw error.withMessage({
      advice: `The edit is unfinished and nothing is lost: the new webhook has id ${edit.successor.id}, and the old one may still deliver too. Trying again finishes it. ${error.advice}`,
    });
  }
}

/** Agreeing to lose what can never be sent is not agreeing to lose what merely failed, so each has its own question. */
async function mayDrop(
  leftovers: Leftover[],
  failure: FileMakerError | undefined,
  options: EditOptions,
): Promise<boolean> {
  const undelivered = leftovers.filter(isUndelivered);
  if (undelivered.length > 0 && !(await options.confirmDropUndelivered?.(undelivered, failure))) return false;
  const unsendable = leftovers.filter((leftover) => !isUndelivered(leftover));
  return unsendable.length === 0 || options.confirmDrop(unsendable);
}

/** Deletes the new webhook, provided that the old one is still there. */
export async function undoEdit(
  database: Database,
  { old, successor }: UnfinishedEdit,
  store?: ProgressStore,
): Promise<void> {
  const webhooks = await listWebhooks(database);
  const [kept, current] = [old, successor].map((side) => webhooks.find((webhook) => isSameWebhook(webhook, side)));
  if (!kept || !current) throw new FileMakerError('conflict');
  refuseIfQueueGrew(successor, current);
  forgetSentRows(database, old, store);
  await deleteOneOfTwo(database, successor, old);
}
