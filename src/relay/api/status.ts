import type { RelayedWebhook, RelayStatus } from '../../webhooks/relayed/api.ts';
import type { RelayContext } from '../jobs/job.ts';
import { listDoorbells } from '../store/doorbells.ts';
import { heldRecords } from '../store/holds.ts';
import { queueFigures } from '../store/outbox.ts';
import type { Session } from '../store/store.ts';
import { listWebhooks, type StoredWebhook } from '../store/webhooks.ts';

export async function describeWebhook(store: Session, webhook: StoredWebhook): Promise<RelayedWebhook> {
  const { id, definition, revision, paused, oldSecret, sending } = webhook;
  const { filled, sweep, lastSweep, trouble, heldDeletions, mirrorDiffers } = webhook.reading;
  return {
    definition,
    revision,
    paused,
    oldSecretUntil: oldSecret && oldSecret.until > Date.now() ? oldSecret.until : null,
    reading: { filled, sweep, lastSweep, trouble, heldDeletions, mirrorDiffers },
    sending,
    heldRecords: await heldRecords(store, id),
    ...(await queueFigures(store, id)),
  };
}

export async function describeRelay({ store, database, sweepEveryMs, mirrors }: RelayContext): Promise<RelayStatus> {
  const webhooks: RelayedWebhook[] = [];
  for (const webhook of await listWebhooks(store)) webhooks.push(await describeWebhook(store, webhook));
  return {
    database: database.name,
    now: Date.now(),
    sweepEverySeconds: sweepEveryMs / 1000,
    storeTrouble: store.trouble,
    mirrors: [...mirrors.keys()],
    doorbells: (await listDoorbells(store)).map(({ table, state, trouble }) => ({ table, state, trouble })),
    webhooks,
  };
}
