import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal, toFileMakerError } from '../../filemaker/errors.ts';
import { type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import { diffFromStored } from '../definition/diff.ts';
import { keyOf } from '../definition/identity.ts';
import { redactError, secretsOf } from '../definition/redact.ts';
import { isSameWebhook, reread } from '../send/reread.ts';

export { isSameWebhook, reread };

export async function listWebhooks(database: Database): Promise<Webhook[]> {
  return (await database.webhooks.list()).webhooks;
}

/** Whether the server holds what was sent, allowing for headers of its own and for its spelling of the table. */
export function isStoredAs(stored: Webhook, sent: WebhookSpec): boolean {
  const names = new Set(Object.keys(sent.headers).map((name) => name.toLowerCase()));
  const isSameTable = sent.table.startsWith('FMTID:') || stored.table.toLowerCase() === sent.table.toLowerCase();
  const { maxFailedAttempts: _attempts, queryHeaders: _query, ...echoed } = stored;
  const headers = Object.fromEntries(Object.entries(stored.headers).filter(([name]) => names.has(name.toLowerCase())));
  return isSameTable && diffFromStored({ ...echoed, table: sent.table, headers }, sent).length === 0;
}

function findAdded(spec: WebhookSpec, before: readonly Webhook[], now: readonly Webhook[]): Webhook | undefined {
  return now.find((webhook) => isStoredAs(webhook, spec) && !before.some((old) => isSameWebhook(old, webhook)));
}

/** Adds a webhook and reads it back. When the reply is lost, the list of webhooks shows whether the call worked. */
export async function addAndReadBack(
  database: Database,
  spec: WebhookSpec,
  before: readonly Webhook[],
): Promise<Webhook> {
  const ref = await database.webhooks.add(spec).catch(async (thrown: unknown) => {
    // The server's words may quote the request.
    const error = redactError(thrown, secretsOf(spec));
    if (isRefusal(error) || hasKind(error, 'credentials', 'privilege')) throw error;
    const now = await listWebhooks(database).catch(() => {
      throw toFileMakerError(error).withMessage({
        advice: 'It is not known whether the webhook was added. Saving again is safe: it looks first.',
      });
    });
    const added = findAdded(spec, before, now);
    if (!added) throw error;
    return added;
  });
  const stored = await database.webhooks.get(ref).catch((error: unknown) => {
    throw toFileMakerError(error).withMessage({
      advice: `The webhook was added as id ${ref.id}, but could not be read back. Saving again is safe: it looks first.`,
    });
  });
  if (isStoredAs(stored, spec)) return stored;
  throw new FileMakerError('bad-reply', {
    message: `The server stored something other than what was sent, as id ${ref.id}.`,
    advice: 'Look at that webhook, and delete it if it is wrong.',
    detail: `It differs in: ${diffFromStored(stored, spec)
      .map(({ label }) => label)
      .join(', ')}.`,
  });
}

/** With a key in the definition, calling this again after a failure never makes a second webhook. */
export async function createWebhook(database: Database, spec: WebhookSpec): Promise<Webhook> {
  return createUnlessKeyExists(database, spec, await listWebhooks(database));
}

async function createUnlessKeyExists(
  database: Database,
  spec: WebhookSpec,
  before: readonly Webhook[],
): Promise<Webhook> {
  const key = keyOf(spec);
  const existing = key === undefined ? undefined : before.find((webhook) => keyOf(webhook) === key);
  if (!existing) return addAndReadBack(database, spec, before);
  if (isStoredAs(existing, spec)) return existing;
  throw new FileMakerError('conflict', {
    message: `Webhook ${existing.id} already has the key ${key}.`,
    advice: 'An earlier try may have created it. Edit that webhook instead.',
  });
}

/** A create that can be tried again even without a key, since it remembers what was there before the first try. */
export function repeatableCreate(database: Database, spec: WebhookSpec): () => Promise<Webhook> {
  let before: Webhook[] | undefined;
  return async () => {
    const now = await listWebhooks(database);
    before ??= now;
    return findAdded(spec, before, now) ?? createUnlessKeyExists(database, spec, now);
  };
}

/** Deletes a webhook that was read a moment ago. When the reply is lost, the list of webhooks shows whether the call worked. */
export async function deleteVerified(database: Database, webhook: Webhook): Promise<void> {
  try {
    await database.webhooks.delete(webhook);
  } catch (error) {
    const now = await listWebhooks(database).catch(() => [webhook]);
    if (now.some((other) => isSameWebhook(other, webhook))) throw error;
  }
}

/** A webhook's queue is deleted with it, so one that the user saw empty must still be empty. */
export function refuseIfQueueGrew(seen: Webhook, current: Webhook): void {
  if (seen.queue.length > 0 || current.queue.length === 0) return;
  throw new FileMakerError('conflict', {
    message: 'Entries were queued since you looked, and deleting would throw them away.',
    advice: 'Nothing was deleted. Look at the queue, then try again.',
  });
}

/** Deletes the webhook that the user saw. */
export async function deleteWebhook(database: Database, seen: Webhook): Promise<void> {
  const current = await reread(database, seen);
  refuseIfQueueGrew(seen, current);
  await deleteVerified(database, current);
}
