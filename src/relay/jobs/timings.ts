import { SCRIPT_LIMIT_MS } from '../../filemaker/script-api.ts';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** Every wait of the relay, in milliseconds. Tests shorten them. */
export const defaultTimings = {
  /** Before each retry of an event. The last one repeats. */
  retries: [SECOND, 5 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE],
  giveUpAfter: 72 * HOUR,
  /** Before each probe of a receiver that is down. The last one repeats. */
  probes: [SECOND, 2 * SECOND, 4 * SECOND, 8 * SECOND, 15 * SECOND],
  deliveryTimeout: 30 * SECOND,
  scriptTimeout: SCRIPT_LIMIT_MS,
  /** The least wait before a script is called again after its reply was lost. */
  lostScriptWait: 10 * SECOND,
  /** The shortest rest for a record on which a script may be looping. */
  loopRest: SECOND / 4,
  /** How long a delivery under way may take to end when its webhook is edited or the relay stops. */
  grace: 3 * SECOND,
  oldSecretLasts: 24 * HOUR,
  /** Before each retry of a failed read. The last one repeats. */
  readRetries: [SECOND / 4, SECOND, 3 * SECOND, 10 * SECOND, 30 * SECOND],
  /** Before a refused login is tried again, since FileMaker locks an account after repeated failures. */
  loginRetry: 5 * MINUTE,
  /** The least time between two reads of rung records, so that a burst is read in batches. */
  gatherRings: SECOND / 10,
  /** How often the store is asked what another relay has changed. */
  poll: SECOND / 2,
  lease: 10 * SECOND,
  doorbellCheck: 15 * SECOND,
  /** How long a test ring may take. */
  proof: 20 * SECOND,
  /** How long a doorbell may be quiet before it is tested again. */
  proofEvery: 10 * MINUTE,
  /** How long the call that creates a webhook waits for its first sweep. */
  firstSweep: 10 * SECOND,
  prune: HOUR,
};
export type Timings = typeof defaultTimings;

/** The wait after so many failures. */
export function waitAfter(waits: readonly number[], failures: number): number {
  return waits[Math.min(Math.max(failures, 1), waits.length) - 1] ?? 0;
}
