import type { Database } from '../../filemaker/client.ts';
import { hasKind, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { QueueEntry, Webhook } from '../../filemaker/webhook.ts';
import { redactError, redactQueue, secretsOf } from '../definition/redact.ts';
import { hasFailed, isProcessorActive } from '../health/health.ts';
import { reread } from './reread.ts';

/** All that is known after an Invoke. FileMaker keeps no history, so `delivered` means: no error, and nothing queued. */
export type InvokeReport =
  | { outcome: 'delivered' }
  | { outcome: 'queued'; blocker: QueueEntry | undefined; isProcessorOff?: true }
  | { outcome: 'failed' | 'unknown'; error: FileMakerError };

interface InvokeOptions {
  /** How long to follow rows that were queued, before reporting them as such. */
  patienceMs?: number;
  signal?: AbortSignal;
}

const USUAL_WAIT_MS = 3000;

/** Invokes the webhook that the user saw. Accepted is not delivered, so the queue is read afterwards. */
export async function invokeWebhook(
  database: Database,
  seen: Webhook,
  rowIds: readonly number[],
  options: InvokeOptions = {},
): Promise<InvokeReport> {
  const { patienceMs = USUAL_WAIT_MS, signal } = options;
  const wanted = new Set(rowIds);
  const holding = ({ queue }: Webhook): QueueEntry[] =>
    queue.filter((entry) => entry.rowIds.some((id) => wanted.has(id)));
  const before = holding(await reread(database, seen, signal)).length;
  try {
    await database.webhooks.invoke(seen, rowIds, signal);
  } catch (thrown) {
    if (hasKind(thrown, 'input')) throw thrown;
    // The server's words may quote the receiver's URL.
    const error = redactError(thrown, secretsOf(seen));
    if (error.code === undefined) return { outcome: 'unknown', error };
    const unexplained = {
      message: 'The delivery ended in an error that this app does not know.',
      advice: 'The receiver’s log, or fmodata.log on the server, may say more.',
    };
    return { outcome: 'failed', error: error.kind === 'server' ? error.withMessage(unexplained) : error };
  }
  try {
    for (let waited = 0, delay = 50; ; waited += delay, delay = Math.min(delay * 2, 1000)) {
      const current = redactQueue(await reread(database, seen, signal));
      const blocker = current.queue.find(hasFailed);
      // Entries for these rows that were stuck beforehand are not this call's.
      if (holding(current).length <= (blocker ? before : 0)) return { outcome: 'delivered' };
      if (blocker || waited >= patienceMs) return { outcome: 'queued', blocker };
      // A longer wait is of no use while the server delivers nothing at all.
      const turnsLong = waited < USUAL_WAIT_MS && waited + delay >= USUAL_WAIT_MS && patienceMs > USUAL_WAIT_MS;
      if (turnsLong && !isProcessorActive((await database.webhooks.list({ signal })).status))
        return { outcome: 'queued', blocker, isProcessorOff: true };
      await pause(delay, signal);
    }
  } catch (thrown) {
    return { outcome: 'unknown', error: toFileMakerError(thrown) };
  }
}
