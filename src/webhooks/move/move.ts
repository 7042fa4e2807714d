// Moves a direct webhook to the relay without a gap. Every step can be repeated, so running it again finishes a move
// that was interrupted.
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import {
  canBeInvoked,
  changeKey,
  queuedChanges,
  rowIdsOf,
  unsendableChanges,
  type Leftover,
} from '../edit/leftovers.ts';
import { deleteVerified } from '../edit/manage.ts';
import { hasFailed } from '../health/health.ts';
import { inBatches } from '../records/row-ids.ts';
import { reread } from '../send/reread.ts';
import type { RelayedWebhook } from '../relayed/api.ts';
import type { RelayClient } from '../relayed/client.ts';
import type { RelayedDefinition } from '../relayed/definition.ts';
import { movedCopyOf } from './move-plan.ts';

export type MoveProgress =
  | { step: 'create' | 'hand-over' | 'delete' }
  | { step: 'sweep'; reading: RelayedWebhook['reading'] };

export interface MoveOptions {
  /** Asked before queued changes that the relay cannot send are dropped. Without a yes, both webhooks stay. */
  mayDrop: (leftovers: Leftover[]) => Promise<boolean> | boolean;
  onProgress?: (progress: MoveProgress) => void;
  /** Stops the move before its next step. Both webhooks then deliver. */
  signal?: AbortSignal;
  pollMs?: number;
}

export interface MoveResult {
  /** False if the user kept the leftovers, and the direct webhook with them. */
  isFinished: boolean;
  handedOver: number;
  dropped: Leftover[];
}

const ROWS_PER_CALL = 50_000;
/** A direct webhook that is not failing gets this many polls to deliver what the relay cannot. */
const DRAIN_POLLS = 6;

function stopIfAsked(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new FileMakerError('cancelled');
}

async function createOnce(relay: RelayClient, direct: Webhook, definition: RelayedDefinition): Promise<void> {
  const existing = await relay.get(definition.key).catch((error: unknown) => {
    if (hasKind(error, 'no-webhook')) return undefined;
    throw error;
  });
  if (!existing) await relay.create(definition);
  else if (!movedCopyOf(direct, [existing.definition]))
    throw new FileMakerError('conflict', {
      message: `Another relayed webhook has taken the key ${definition.key}.`,
      advice: 'Nothing was changed. Start the move again.',
    });
}

/** Throws unless the relayed webhook can do the direct one's work. */
async function readWorking(relay: RelayClient, key: string): Promise<RelayedWebhook> {
  const webhook = await relay.get(key);
  const { paused, reading } = webhook;
  if (!paused && !reading.trouble) return webhook;
  throw new FileMakerError('conflict', {
    message: reading.trouble?.cause ?? 'The relayed webhook is paused.',
    advice: `${reading.trouble?.nextStep ?? 'Resume it.'} The direct webhook stays until you finish the move.`,
  });
}

/** `definition` comes from `planMove`. */
export async function moveToRelay(
  database: Database,
  relay: RelayClient,
  direct: Webhook,
  definition: RelayedDefinition,
  { mayDrop, onProgress, signal, pollMs = 500 }: MoveOptions,
): Promise<MoveResult> {
  const { key } = definition;
  onProgress?.({ step: 'create' });
  await reread(database, direct, signal);
  await createOnce(relay, direct, definition);

  // The relay sends every change made after its first sweep. Each earlier one is delivered or queued by the direct
  // webhook, so its queue must be read only after that sweep.
  for (;;) {
    stopIfAsked(signal);
    const { reading } = await readWorking(relay, key);
    if (reading.filled) break;
    onProgress?.({ step: 'sweep', reading });
    await pause(pollMs);
  }

  onProgress?.({ step: 'hand-over' });
  const handedOver = new Set<number>();
  const accepted = new Set<string>();
  for (let polls = 0; ; polls++) {
    // FileMaker queues a change a moment after it is made, so the first reading is never the last.
    if (polls > 0) await pause(pollMs);
    stopIfAsked(signal);
    const current = await reread(database, direct, signal);
    const rowIds = rowIdsOf(queuedChanges(current.queue).filter(canBeInvoked)).filter((id) => !handedOver.has(id));
    for (const batch of inBatches(rowIds, ROWS_PER_CALL)) await relay.sendRows(key, batch);
    for (const id of rowIds) handedOver.add(id);

    const leftovers = unsendableChanges(queuedChanges(current.queue));
    if (leftovers.some((leftover) => !accepted.has(changeKey(leftover)))) {
      if (polls < DRAIN_POLLS && !current.queue.some(hasFailed)) continue;
      if (!(await mayDrop(leftovers))) return { isFinished: false, handedOver: handedOver.size, dropped: [] };
      for (const leftover of leftovers) accepted.add(changeKey(leftover));
    } else if (polls > 0) {
      await readWorking(relay, key);
      stopIfAsked(signal);
      onProgress?.({ step: 'delete' });
      await deleteVerified(database, await reread(database, current));
      return { isFinished: true, handedOver: handedOver.size, dropped: leftovers };
    }
  }
}
