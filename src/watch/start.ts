import { messageOf } from './alerts/alert.ts';
import { serveMetrics } from './metrics.ts';
import { repeat } from './repeat.ts';
import { Watcher, type WatcherOptions } from './watcher.ts';

export interface RunningWatcher {
  metricsUrl: string | undefined;
  /** Asks for a round now. Calls made during a round share the next one. It never rejects. */
  checkNow: () => Promise<void>;
  stop: () => Promise<void>;
}

/** Rejects if the state file or the metrics port cannot be used. A server that is down is only a problem to report. */
export async function startWatcher(
  options: WatcherOptions & { metrics?: { host: string; port: number } },
): Promise<RunningWatcher> {
  const watcher = new Watcher(options);
  const metrics = options.metrics && (await serveMetrics(options.metrics, () => watcher.metrics()));
  // Alerts left over from before a restart.
  void watcher.flush();
  const round = (): Promise<void> =>
    watcher.round().catch((error: unknown) => options.warn(`A round failed: ${messageOf(error)}`));
  const rounds = repeat(round, options.everyMs);
  return {
    metricsUrl: metrics?.url,
    checkNow: rounds.runNow,
    stop: async () => {
      rounds.stop();
      await Promise.all([watcher.stop(), metrics?.close()]);
      options.client.close();
    },
  };
}
