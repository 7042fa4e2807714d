import { withoutSuffix } from '../../../filemaker/address.ts';
import type { Database } from '../../../filemaker/client.ts';
import { hasKind, toFileMakerError, type FileMakerError } from '../../../filemaker/errors.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { nameOf, specOf, titleOf } from '../../../webhooks/definition/identity.ts';
import { hidesOptions } from '../../../webhooks/definition/options.ts';
import { repeatableCreate } from '../../../webhooks/edit/manage.ts';
import { exportWebhooks } from '../../../webhooks/manifest/export.ts';
import { counted, someOf } from '../../../webhooks/text/format.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { download } from '../../ui/download.ts';
import { toast } from '../../ui/toasts.ts';

export const OPTIONS_LOST =
  'This server does not report advanced options, so Undo cannot bring back any that were set.';

/** One webhook by its title, several by their number. */
export function titleOrCount(webhooks: readonly Webhook[]): string {
  return webhooks.length === 1 && webhooks[0] ? titleOf(webhooks[0]) : counted(webhooks.length, 'webhook');
}

interface Deleted {
  webhook: Webhook;
  create: () => Promise<Webhook>;
}

interface Failed extends Deleted {
  error: FileMakerError;
}

/** Each reason once, after the webhooks that it stopped. */
function reasonsOf(failed: readonly Failed[]): string {
  const titles = new Map<string, string[]>();
  for (const { webhook, error } of failed) {
    const reason = `${error.message}${error.detail ? ` (${error.detail.slice(0, 200)})` : ''}`;
    // Not by its id, which may have passed to one of the others by now.
    const title = nameOf(webhook) ?? `The one on ${webhook.table}`;
    titles.set(reason, [...(titles.get(reason) ?? []), title]);
  }
  return [...titles].map(([reason, stopped]) => `${someOf(stopped)}: ${reason}`).join('\n');
}

/** The server no longer has these definitions, so the file includes their secrets and the toast stays. */
function offerRemainder(database: Database, failed: readonly Failed[]): void {
  const webhooks = failed.map(({ webhook }) => webhook);
  const { text } = exportWebhooks(webhooks, { includeSecrets: true });
  toast({
    title: `Could not create ${counted(webhooks.length, 'webhook')} again.`,
    detail: `${reasonsOf(failed)}\nThis is the only copy. Download it to import later; the file holds secrets in clear.`,
    isError: true,
    save: () => download(`${withoutSuffix(database.name)}.not-restored.webhooks.json`, text),
    action: { label: 'Try again', run: () => void createAgain(database, failed) },
  });
}

async function createAgain(database: Database, deleted: readonly Deleted[]): Promise<void> {
  const created: Webhook[] = [];
  const failed: Failed[] = [];
  for (const each of deleted) {
    // Asking on with a refused password would get the account locked out.
    const refusedLogin = failed.find(({ error }) => hasKind(error, 'credentials'));
    try {
      if (refusedLogin) throw refusedLogin.error;
      created.push(await each.create());
    } catch (error) {
      failed.push({ ...each, error: toFileMakerError(error) });
    }
  }
  if (created.length > 0) {
    toast({
      title: `Created ${titleOrCount(created)} again, as id ${someOf(created.map(({ id }) => id))}.`,
      detail: `Changes made in between were not sent. Resend catches up. ${created.some(hidesOptions) ? OPTIONS_LOST : ''}`,
    });
  }
  if (failed.length > 0) offerRemainder(database, failed);
  await refreshWebhooks(database);
}

/** Creates deleted webhooks again. One that fails does not stop the others. */
export function undoDelete(database: Database, webhooks: readonly Webhook[]): Promise<void> {
  const deleted = webhooks.map((webhook) => ({ webhook, create: repeatableCreate(database, specOf(webhook)) }));
  return createAgain(database, deleted);
}
