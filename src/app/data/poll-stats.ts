import * as z from 'zod';
import type { Database } from '../../filemaker/client.ts';
import { hasKind } from '../../filemaker/errors.ts';
import { withSample, type DepthSample } from '../../webhooks/health/polling.ts';
import { stored } from '../ui/storage.ts';
import { createStore } from '../ui/store.ts';

/** How a file's polls have gone since the page was opened. */
interface PollStats {
  samples: DepthSample[];
  failures: number;
  lastDurationMs: number;
}

const statsByDatabase = new WeakMap<Database, PollStats>();

export function pollStatsOf(database: Database): PollStats {
  return statsByDatabase.get(database) ?? { samples: [], failures: 0, lastDurationMs: 0 };
}

export async function recordPoll<T>(database: Database, poll: Promise<T>, depthOf: (result: T) => number): Promise<T> {
  const startedAt = Date.now();
  try {
    const result = await poll;
    const samples = withSample(pollStatsOf(database).samples, { at: Date.now(), depth: depthOf(result) });
    statsByDatabase.set(database, { samples, failures: 0, lastDurationMs: Date.now() - startedAt });
    return result;
  } catch (error) {
    const stats = pollStatsOf(database);
    if (!hasKind(error, 'cancelled')) statsByDatabase.set(database, { ...stats, failures: stats.failures + 1 });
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
