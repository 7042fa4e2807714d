import type { Database } from '../../filemaker/client.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import type { UnfinishedEdit } from '../definition/unfinished.ts';
import { reread } from '../send/reread.ts';
import { deliveryKey, queuedChanges, type QueuedChange } from './leftovers.ts';
import { addAndReadBack, deleteVerified, listWebhooks } from './manage.ts';

/**
 * Swaps the new webhook of an edit for an identical one with an empty queue. Where the server queues an Invoke, this is
 * the only way to take back a batch that the receiver will never accept.
 *
 * It goes ahead only if the old webhook's queue holds every change that is thrown away, so none can be lost. It gives
 * those changes, as the old queue has them, to be sent again.
 */
export async function renewSuccessor(
  database: Database,
  { old, successor }: UnfinishedEdit,
  spec: WebhookSpec,
): Promise<{ successor: Webhook; displaced: QueuedChange[] } | undefined> {
  const findInOldQueue = async (): Promise<QueuedChange[] | undefined> => {
    const thrownAway = new Set(queuedChanges((await reread(database, successor)).queue).map(deliveryKey));
    const kept = queuedChanges((await reread(database, old)).queue).filter((each) => thrownAway.has(deliveryKey(each)));
    return new Set(kept.map(deliveryKey)).size === thrownAway.size ? kept : undefined;
  };
  if (!(await findInOldQueue())) return undefined;
  const fresh = await addAndReadBack(database, spec, await listWebhooks(database));
  // Looked at again, since a change made before the Add is not in the fresh webhook's queue.
  const displaced = await findInOldQueue();
  await deleteVerified(database, displaced ? successor : fresh);
  return displaced && { successor: fresh, displaced };
}
