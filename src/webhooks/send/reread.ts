import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { fingerprint, refText, type Webhook } from '../../filemaker/webhook.ts';

/** Ids are reused, so the definition has to be equal too. */
export function isSameWebhook(a: Webhook, b: Webhook): boolean {
  return refText(a) === refText(b) && fingerprint(a) === fingerprint(b);
}

/** Reads the webhook again, with its present queue, and stops if it is no longer the one that the user saw. */
export async function reread(database: Database, seen: Webhook, signal?: AbortSignal): Promise<Webhook> {
  const current = await database.webhooks.get(seen, { signal }).catch((error: unknown) => {
    if (hasKind(error, 'no-webhook')) return undefined;
    throw error;
  });
  if (current && isSameWebhook(current, seen)) return current;
  throw new FileMakerError('conflict');
}
