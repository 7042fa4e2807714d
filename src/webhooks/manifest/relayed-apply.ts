// Carries out the relayed steps of a plan.
import { FileMakerError } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { RelayClient } from '../relayed/client.ts';
import { relayedTitle } from '../relayed/definition.ts';
import { counted } from '../text/format.ts';
import type { RelayedSides, Step } from './step.ts';

const POLL_MS = 500;

/** Gives what was done, in words. */
export async function runRelayedStep(
  relay: RelayClient,
  { wanted, stored }: RelayedSides,
  dropQueued = false,
): Promise<string> {
  if (wanted && stored) {
    await relay.update(wanted, stored.revision);
    return 'Changed on the relay.';
  }
  if (wanted) {
    const { reading } = await relay.create(wanted);
    return `Created on the relay.${reading.filled ? '' : ' Changes count from the end of its first sweep, which is under way.'}`;
  }
  if (!stored) return 'Nothing to do.';
  const { key } = stored.definition;
  const { pending, failed } = await relay.get(key);
  // The relay counts again as it deletes, so an event that came after the plan is safe too.
  await relay.delete(key, dropQueued ? Number.MAX_SAFE_INTEGER : 0);
  const dropped =
    dropQueued && pending + failed > 0 ? ` ${counted(pending + failed, 'undelivered event')} dropped.` : '';
  return `Deleted from the relay, with its history.${dropped}`;
}

/**
 * A relayed webhook misses what changes before its first sweep has ended. So a webhook that it may be taking over from
 * is deleted only after that.
 */
export async function awaitFirstSweeps(relay: RelayClient, steps: readonly Step[], leaving: Step): Promise<void> {
  const isOnTable = (table: string): boolean =>
    table.toLowerCase() === leaving.table.toLowerCase() || leaving.table.startsWith('FMTID:');
  for (const wanted of steps.flatMap(({ relayed }) => relayed?.wanted ?? [])) {
    while (isOnTable(wanted.table)) {
      const { reading } = await relay.get(wanted.key);
      if (reading.filled) break;
      if (reading.trouble) {
        throw new FileMakerError('conflict', {
          message: `It is kept, because ${relayedTitle(wanted)} has not read its table yet. ${reading.trouble.cause}`,
          advice: reading.trouble.nextStep,
        });
      }
      await pause(POLL_MS);
    }
  }
}
