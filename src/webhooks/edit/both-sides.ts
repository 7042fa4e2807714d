import type { Database } from '../../filemaker/client.ts';
import { FileMakerError } from '../../filemaker/errors.ts';
import { fingerprint, type Webhook } from '../../filemaker/webhook.ts';
import { specOf } from '../definition/identity.ts';
import { successorsOf, type UnfinishedEdit } from '../definition/unfinished.ts';
import { deliveryKey, queuedChanges } from './leftovers.ts';
import { createWebhook, deleteVerified, isSameWebhook, listWebhooks } from './manage.ts';

// While an edit has two webhooks, someone else may finish it, undo it or start another. These steps allow for that.

/** Gives the old webhook with its present queue, or nothing if it is gone. Stops if someone else is at work on it. */
export async function rereadOldSide(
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
    // Whoever sees a second edit takes their own back. Only someone who saw none deletes the old webhook, so one remains.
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

/**
 * An edit that is cut off while it creates its new webhook afresh leaves two identical ones. This deletes the other,
 * provided that the old queue holds every change that is thrown away with it.
 */
export async function deleteSpareSuccessors(database: Database, { old, successor }: UnfinishedEdit): Promise<void> {
  const webhooks = await listWebhooks(database);
  const current = webhooks.find((webhook) => isSameWebhook(webhook, old));
  if (!current || !webhooks.some((webhook) => isSameWebhook(webhook, successor))) return;
  const held = new Set(queuedChanges(current.queue).map(deliveryKey));
  for (const other of successorsOf(old, webhooks)) {
    const isSpare = !isSameWebhook(other, successor) && fingerprint(other) === fingerprint(successor);
    if (isSpare && queuedChanges(other.queue).every((change) => held.has(deliveryKey(change))))
      await deleteVerified(database, other);
  }
}

/** If a Finish and an Undo run at the same moment, both webhooks get deleted. This then creates `kept` again. */
export async function deleteOneOfTwo(database: Database, unwanted: Webhook, kept: Webhook): Promise<void> {
  await deleteVerified(database, unwanted);
  const webhooks = await listWebhooks(database).catch(() => [kept]);
  if (webhooks.some((webhook) => isSameWebhook(webhook, kept)) || successorsOf(kept, webhooks).length > 0) return;
  const restored = await createWebhook(database, specOf(kept));
  throw new FileMakerError('conflict', {
    message: `Someone deleted the other side of this edit at the same moment, so it was created again as id ${restored.id}.`,
    advice: 'Use Resend for records that changed in between.',
  });
}
