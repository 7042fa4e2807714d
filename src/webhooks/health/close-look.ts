import type { Database } from '../../filemaker/client.ts';
import { pause } from '../../filemaker/transport.ts';
import type { WebhookList } from '../../filemaker/webhook.ts';
import type { FileOptions } from './file-status.ts';
import { hasFailed } from './health.ts';
import type { SeenWebhook } from './memory.ts';
import { DEFAULT_STALL_AFTER, isStalled } from './movement.ts';
import { trackWebhooks, type Tracked } from './track.ts';

/** The pauses, as shares of the whole time. They are uneven, so that they cannot keep step with a script's loop. */
const PAUSES = [0.05, 0.08, 0.13, 0.19, 0.24, 0.31];
const LONGEST_SECONDS = 2;

/**
 * Lists and tracks a file's webhooks. A record that changes often can put the same entry in a queue at every check, so
 * a queue that is about to count as stalled gets a few more looks, close together, to catch it moving.
 */
export async function lookClosely(
  database: Database,
  last: readonly SeenWebhook[],
  { now, stallAfter = DEFAULT_STALL_AFTER, signal }: FileOptions,
): Promise<{ list: WebhookList; tracked: Tracked }> {
  const isInDoubt = ({ queue }: SeenWebhook): boolean => isStalled(queue, now, stallAfter) && !queue?.isConfirmed;
  let list = await database.webhooks.list({ signal });
  let tracked = trackWebhooks(last, list.webhooks, now);
  for (const share of PAUSES) {
    const { present, gone } = tracked;
    const { webhooks } = list;
    if (!present.some((seen, index) => isInDoubt(seen) && !webhooks[index]?.queue.some(hasFailed)))
      return { list, tracked };
    await pause(share * Math.min(stallAfter / 2, LONGEST_SECONDS) * 1000, signal);
    list = await database.webhooks.list({ signal });
    tracked = trackWebhooks([...present, ...gone], list.webhooks, now);
  }
  for (const { queue } of tracked.present.filter(isInDoubt)) if (queue) queue.isConfirmed = true;
  return { list, tracked };
}
