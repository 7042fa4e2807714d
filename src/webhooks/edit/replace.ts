import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, toFileMakerError } from '../../filemaker/errors.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { carryOver, changeKey, isSameTable, queuedChanges, type Leftover } from './carry-over.ts';
import { diffSpecs } from '../definition/diff.ts';
import { keyOf, nameOf, newKey, REPLACES_HEADER, specOf, withIdentity } from '../definition/identity.ts';
import {
  addAndReadBack,
  createWebhook,
  deleteVerified,
  isSameWebhook,
  isStoredAs,
  listWebhooks,
  refuseIfQueueGrew,
} from './manage.ts';
import { replacesMark, successorsOf, unfinishedEdits, type UnfinishedEdit } from '../definition/unfinished.ts';

export const editSteps = ['verify', 'add', 'resend', 'delete'] as const;
export type EditStep = (typeof editSteps)[number];

export interface EditOptions {
  /** Asked before queued changes that cannot be sent again are lost. "No" leaves both webhooks in place. */
  confirmDrop: (leftovers: Leftover[]) => Promise<boolean>;
  onStep?: (step: EditStep) => void;
}

export interface EditResult {
  outcome: 'unchanged' | 'replaced' | 'unfinished';
  /** The webhook that now holds the definition. */
  webhook: Webhook;
  resent: number;
  /** Dropped if the outcome is `replaced`; still in the old queue if it is `unfinished`. */
  leftovers: Leftover[];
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
  if (!webhooks.some((webhook) => isSameWebhook(webhook, seen))) {
    if (begun) return { outcome: 'replaced', webhook: begun, resent: 0, leftovers: [] };
    throw new FileMakerError('conflict');
  }
  if (begun) return finishEdit(database, { old: seen, successor: begun }, options);
  if (successors.length > 0 || unfinishedEdits(webhooks).some(({ successor }) => isSameWebhook(successor, seen))) {
    throw new FileMakerError('conflict', {
      message: 'Another edit of this webhook is unfinished.',
      advice: 'Nothing was done. Finish or undo that edit from the list of webhooks first.',
    });
  }

  options.onStep?.('add');
  const spec = withIdentity(wanted, { name: nameOf(wanted), key: keyOf(wanted) ?? keyOf(seen) ?? newKey() });
  spec.headers[REPLACES_HEADER] = replacesMark(seen, spec);
  const successor = await addAndReadBack(database, spec, webhooks);
  return complete(database, { old: seen, successor }, options, true);
}

/** The second half of an edit, for one that was cut off in this browser or any other. */
export function finishEdit(database: Database, edit: UnfinishedEdit, options: EditOptions): Promise<EditResult> {
  return complete(database, edit, options, false);
}

async function complete(
  database: Database,
  edit: UnfinishedEdit,
  options: EditOptions,
  isOwn: boolean,
): Promise<EditResult> {
  const result: EditResult = { outcome: 'replaced', webhook: edit.successor, resent: 0, leftovers: [] };
  const handled = new Set<string>();
  try {
    for (let round = 0; ; round++) {
      const old = await lookAgain(database, edit, isOwn);
      if (!old) return result;
      // On the same table, whatever was queued after the first look reached the new webhook by itself.
      const changes =
        round > 0 && (await isSameTable(database, old, edit.successor))
          ? []
          : queuedChanges(old.queue).filter((change) => !handled.has(changeKey(change)));
      if (changes.length === 0) {
        options.onStep?.('delete');
        await deleteOneOfTwo(database, old, edit.successor);
        return result;
      }
      options.onStep?.('resend');
      const { resent, leftovers } = await carryOver(database, old, edit.successor, changes);
      result.resent += resent;
      result.leftovers.push(...leftovers);
      if (leftovers.length > 0 && !(await options.confirmDrop(leftovers))) return { ...result, outcome: 'unfinished' };
      for (const change of changes) handled.add(changeKey(change));
    }
  } catch (thrown) {
    const error = toFileMakerError(thrown);
    if (error.kind === 'conflict') throw error;
    throw error.withMessage({
      advice: `The edit is unfinished and nothing is lost: the new webhook has id ${edit.successor.id}, and the old one may still deliver too. Trying again finishes it. ${error.advice}`,
    });
  }
}

/** Gives the old webhook with its present queue, or nothing if it is gone. Stops if someone else is at work on it. */
async function lookAgain(
  database: Database,
  { old, successor }: UnfinishedEdit,
  isOwn: boolean,
): Promise<Webhook | undefined> {
  const webhooks = await listWebhooks(database);
  const successors = successorsOf(old, webhooks);
  if (!successors.some((webhook) => isSameWebhook(webhook, successor))) {
    throw new FileMakerError('conflict', {
      message: 'Someone undid or changed this edit.',
      advice: 'Nothing was deleted. Look at the list again.',
    });
  }
  if (successors.length > 1) {
    // Whoever sees a rival steps back. The old webhook is deleted only by someone who saw none, so one always remains.
    if (isOwn) await deleteVerified(database, successor);
    throw new FileMakerError('conflict', {
      message: 'Someone else is editing this webhook too.',
      advice: isOwn
        ? 'Your change was taken back. Look at the list, then edit again.'
        : 'Undo one of the edits, then finish the other.',
    });
  }
  return webhooks.find((webhook) => isSameWebhook(webhook, old));
}

/** Deletes the new webhook, provided that the old one is still there. */
export async function undoEdit(database: Database, { old, successor }: UnfinishedEdit): Promise<void> {
  const webhooks = await listWebhooks(database);
  const [kept, doomed] = [old, successor].map((side) => webhooks.find((webhook) => isSameWebhook(webhook, side)));
  if (!kept || !doomed) throw new FileMakerError('conflict');
  refuseIfQueueGrew(successor, doomed);
  await deleteOneOfTwo(database, successor, old);
}

/** One person's Finish and another's Undo can cross, each deleting the other's webhook. Then this puts one back. */
async function deleteOneOfTwo(database: Database, doomed: Webhook, kept: Webhook): Promise<void> {
  await deleteVerified(database, doomed);
  const webhooks = await listWebhooks(database).catch(() => [kept]);
  if (webhooks.some((webhook) => isSameWebhook(webhook, kept)) || successorsOf(kept, webhooks).length > 0) return;
  const restored = await createWebhook(database, specOf(kept));
  throw new FileMakerError('conflict', {
    message: `Someone deleted the other side of this edit at the same moment, so it was created again as id ${restored.id}.`,
    advice: 'Use Resend for records that changed in between.',
  });
}
