// What saving a webhook means for the SQL tables that it writes, or wrote.
import { MirrorError } from '../../mirror/mirror-error.ts';
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import type { RelayContext } from '../jobs/job.ts';
import { asMirror, claimMirror, fillAfresh, isSameTable, releaseMirror } from '../send/mirror-claim.ts';
import { sendAllAgain } from '../store/ledger.ts';
import { Refused } from '../store/refused.ts';
import type { Session } from '../store/store.ts';
import { askForSweep, getWebhook } from '../store/webhooks.ts';

/** Runs `save` in a transaction of the store. A mirror's table is made first, so that no rival can take it. */
export async function saveWithMirror(
  context: RelayContext,
  { before, after }: { before?: RelayedDefinition; after: RelayedDefinition },
  save: (session: Session) => Promise<void>,
): Promise<void> {
  const [former, mirror] = [asMirror(before), asMirror(after)];
  const commit = (step?: (session: Session, webhookId: number) => Promise<void>): Promise<void> =>
    context.store.write(async (session) => {
      await save(session);
      await step?.(session, (await getWebhook(session, after.key)).id);
    });
  const keepsTable = former && isSameTable(context, former.to, mirror?.to);

  if (!mirror || keepsTable) {
    // The receiver that follows a mirror has none of the records yet.
    const startsOver = former && !mirror && after.sendExisting;
    await commit(
      startsOver
        ? async (session, id) => {
            await sendAllAgain(session, id);
            await askForSweep(session, id);
          }
        : undefined,
    );
  } else {
    try {
      await fillAfresh(context, mirror.to, await claimMirror(context, mirror, ''), commit);
    } catch (error) {
      throw error instanceof MirrorError ? new Refused(400, error.message) : error;
    }
  }
  if (former && !keepsTable) await releaseMirror(context, former);
}
