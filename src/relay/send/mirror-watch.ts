// A table that was dropped, or a mirror that now names another database, must not wait for the next edit in FileMaker.
import { physicalColumns, readEntry } from '../../mirror/catalog.ts';
import type { MirrorDestination } from '../../webhooks/relayed/definition.ts';
import { sendJob, Sleeper, type RelayContext } from '../jobs/job.ts';
import { EventWriter } from '../read/events.ts';
import { addEvents, queueFigures } from '../store/outbox.ts';
import { getWebhook, type StoredWebhook } from '../store/webhooks.ts';
import { mirrorTarget } from './mirror-claim.ts';

/** A test event brings the table back, or shows in the history what keeps it from that. */
async function look(
  context: RelayContext,
  { id, revision, definition }: StoredWebhook,
  to: MirrorDestination,
): Promise<void> {
  const isWhole = await mirrorTarget(context, to).read(async (session) => {
    const [entry, names] = [await readEntry(session, to.table), await physicalColumns(session, to.table)];
    return names && entry?.state.columns.every(({ name }) => names.includes(name));
  });
  if (isWhole) return;
  await context.store.write(async (session) => {
    const current = await getWebhook(session, id, 'lock');
    if (current.revision === revision && (await queueFigures(session, id)).pending === 0)
      await addEvents(session, id, [new EventWriter(context.database.name, definition).test()]);
  });
  context.wake(sendJob(id));
}

/** Looks at once, and then as often as the relay sweeps. Gives the way to stop. */
export function watchMirror(context: RelayContext, webhook: StoredWebhook, to: MirrorDestination): () => Promise<void> {
  const sleeper = new Sleeper();
  const stop = new AbortController();
  const watching = (async () => {
    while (!stop.signal.aborted) {
      // The next event meets the same failure, and reports it.
      await look(context, webhook, to).catch(() => undefined);
      await sleeper.sleep(context.sweepEveryMs);
    }
  })();
  return () => {
    stop.abort();
    sleeper.wake();
    return watching;
  };
}
