import * as z from 'zod';
import type { Database } from '../../filemaker/client.ts';
import { hasKind } from '../../filemaker/errors.ts';
import { withSample, type DepthSample } from '../../webhooks/health/polling.ts';
import { stored } from '../ui/storage.ts';
import { createStore } from '../ui/store.ts';

/** How a file's polls have gone since the page was opened. */
interface Pulse {
  samples: DepthSample[];
  failures: number;
  lastDurationMs: number;
}

const pulses = new WeakMap<Database, Pulse>();

export function pulseOf(database: Database): Pulse {
  return pulses.get(database) ?? { samples: [], failures: 0, lastDurationMs: 0 };
}

export async function recordPoll<T>(database: Database, poll: Promise<T>, depthOf: (result: T) => number): Promise<T> {
  const startedAt = Date.now();
  try {
    const result = await poll;
    const samples = withSample(pulseOf(database).samples, { at: Date.now(), depth: depthOf(result) });
    pulses.set(database, { samples, failures: 0, lastDurationMs: Date.now() - startedAt });
    return result;
  } catch (error) {
    const pulse = pulseOf(database);
    if (!hasKind(error, 'cancelled')) pulses.set(database, { ...pulse, failures: pulse.failures + 1 });
    throw error;
  }
}

const savedInterval = stored(
  'localStorage',
  'poll',
  z.object({ version: z.literal(1), intervalMs: z.literal(0).or(z.number().min(1000)) }),
);

/** In milliseconds; 0 is off. */
export const pollInterval = createStore(savedInterval.read()?.intervalMs ?? 5000);
pollInterval.subscribe(() => savedInterval.write({ version: 1, intervalMs: pollInterval.get() }));
