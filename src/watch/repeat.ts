export interface Repeater {
  /** Runs the job as soon as the run under way, if any, has ended. It resolves when that new run has ended. */
  runNow: () => Promise<void>;
  /** Starts no further run. */
  stop: () => void;
}

/** Timers can fire a millisecond early, and two rounds of 30 s must add up to `--stall-after 60`. */
const TIMER_SLACK_MS = 5;

/** Runs `job` at once, and then `everyMs` after each run began. Runs never overlap. `job` must not reject. */
export function repeat(job: () => Promise<void>, everyMs: number): Repeater {
  let timer: NodeJS.Timeout | undefined;
  let current = Promise.resolve();
  let queued: Promise<void> | undefined;
  let isStopped = false;

  const run = async (): Promise<void> => {
    queued = undefined;
    clearTimeout(timer);
    if (isStopped) return;
    const startedAt = performance.now();
    await job();
    const restMs = Math.max(0, everyMs - (performance.now() - startedAt)) + TIMER_SLACK_MS;
    if (!isStopped) timer = setTimeout(() => void runNow(), restMs);
  };
  const runNow = (): Promise<void> => (current = queued ??= current.then(run));

  void runNow();
  return {
    runNow,
    stop: () => {
      isStopped = true;
      clearTimeout(timer);
    },
  };
}
