import type { Database } from '../../filemaker/client.ts';
import { FileMakerError } from '../../filemaker/errors.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { isDoorbell, isTemporary, specOf } from '../definition/identity.ts';
import { canBeInvoked, queuedChanges } from './leftovers.ts';
import { reread } from './manage.ts';
import { replaceWebhook } from './replace.ts';

/**
 * Takes a resend's failed batch out of the queue that it blocks, by replacing the webhook with an identical one. Changes
 * that waited behind the batch are sent through the new webhook. Gives `undefined`, and changes nothing, if one of them
 * could not be sent again.
 */
export async function takeBackBatch(
  database: Database,
  webhook: Webhook,
  batch: readonly number[],
): Promise<Webhook | undefined> {
  // A copy would lack the header by which its maker knows it.
  if (isDoorbell(webhook) || isTemporary(webhook)) return undefined;
  const old = await reread(database, webhook);
  if (!queuedChanges(old.queue).every(canBeInvoked)) return undefined;
  const options = { recreate: true, leaveOut: batch, confirmDrop: () => Promise.resolve(false) };
  const result = await replaceWebhook(database, old, specOf(old), options);
  if (result.outcome === 'replaced') return result.webhook;
  throw new FileMakerError('receiver', {
    message: `Changes that waited behind the failed batch could not be sent, so both the old id ${old.id} and the new id ${result.webhook.id} are kept.`,
    advice: 'Nothing is lost. First finish or undo that edit in the list of webhooks.',
  });
}
