export interface PollConditions {
  /** What the user chose; 0 is off. */
  intervalMs: number;
  hidden: boolean;
  /** Failed polls in a row. */
  failures: number;
  lastDurationMs: number;
}

const HIDDEN_MS = 60_000;
const LONGEST_MS = 300_000;

/** The pause before the next poll. It is at least four times as long as the last poll took, to spare a slow server. */
export function pollDelay({ intervalMs, hidden, failures, lastDurationMs }: PollConditions): number | false {
  if (intervalMs === 0) return false;
  const backedOff = Math.min(intervalMs * 2 ** failures, Math.max(intervalMs, HIDDEN_MS));
  return Math.min(LONGEST_MS, Math.max(backedOff, lastDurationMs * 4, hidden ? HIDDEN_MS : 0));
}

export interface DepthSample {
  at: number;
  depth: number;
}

const MOST_SAMPLES = 240;

/** A page may stay open for days, so a full history is thinned by half, keeping its start and its peaks. */
export function withSample(samples: readonly DepthSample[], sample: DepthSample): DepthSample[] {
  if (samples.length < MOST_SAMPLES) return [...samples, sample];
  const thinned = samples.filter((current, index) => {
    if (index === 0) return true;
    const isFirstOfPair = index % 2 === 1;
    const other = samples[isFirstOfPair ? index + 1 : index - 1]?.depth ?? 0;
    return isFirstOfPair ? current.depth >= other : current.depth > other;
  });
  return [...thinned, sample];
}
