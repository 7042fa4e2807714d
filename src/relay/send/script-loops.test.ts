import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultTimings } from '../jobs/timings.ts';
import { LoopTrial } from './script-loops.ts';

function seeded(seed: number) {
  const draws = fc.sample(fc.noBias(fc.integer({ min: 1, max: 999_999 })), { seed, numRuns: 10_007 });
  let next = 0;
  return () => draws[next++ % draws.length] / 1e6;
}

/** Plays calls on one record in simulated time, and gives how many were made before it was held, and the time spent resting. */
function play(options: {
  callMs: number;
  nextGap: () => number;
  scriptEdits: boolean;
  calls: number;
  random: () => number;
}) {
  const { callMs, nextGap, scriptEdits, calls, random } = options;
  let [now, modId, editAt, told] = [0, 1, nextGap(), 0];
  const at = (time: number) => {
    for (now = time; editAt <= now; editAt += nextGap()) modId += 1;
    return { modId, values: String(modId) };
  };
  let restedMs = 0;
  let trial = new LoopTrial(defaultTimings.loopRest);
  for (let made = 0; made < calls; made += 1) {
    // With no edit there is no event, and no call.
    const startedAt = Math.max(modId === told ? editAt : now, trial.restUntil);
    restedMs += Math.max(0, trial.restUntil - now);
    const before = at(startedAt);
    told = modId;
    const verdict = trial.takeFreeCall() ? 'busy' : trial.beforeCall(before, now);
    if (verdict === 'loop') return { heldAfter: made, restedMs };
    if (scriptEdits) modId += 1;
    const after = at(now + callMs);
    if (verdict !== 'busy' && !trial.afterCall(before, after, startedAt, now, random()))
      trial = new LoopTrial(defaultTimings.loopRest);
  }
  return { heldAfter: 'never', restedMs };
}

const CALL_MS = [5, 50, 300, 2000, 60_000];

test.for(CALL_MS)('with calls of %i ms, a busy record is never held, at any pace of edits', (callMs) => {
  const random = seeded(callMs);
  for (let gap = callMs / 10; gap < callMs * 100; gap *= 1.15) {
    const paces = {
      steady: () => gap,
      random: () => -Math.log(random()) * gap,
      bursts: () => (random() < 0.8 ? gap / 10 : gap * 4.6),
    };
    for (const [pace, nextGap] of Object.entries(paces))
      expect(play({ callMs, nextGap, scriptEdits: false, calls: 2000, random }).heldAfter, `${pace}, ${gap} ms`).toBe(
        'never',
      );
  }
});

test.for(CALL_MS)('with calls of %i ms, a loop is held after five, and soon even while others edit too', (callMs) => {
  const options = { callMs, scriptEdits: true, calls: 100, random: seeded(callMs) };
  expect(play({ ...options, nextGap: () => Infinity }).heldAfter).toBe(5);
  expect(play({ ...options, nextGap: () => callMs * 5 }).heldAfter).toBeLessThanOrEqual(10);
});

test.for([0.2, 1, 1.5, 2, 3])('with an edit every %d calls, rests take less time than the calls', (share) => {
  const random = seeded(1);
  const nextGap = () => -Math.log(random()) * 1000 * share;
  expect(play({ callMs: 1000, nextGap, scriptEdits: false, calls: 2000, random }).restedMs).toBeLessThan(2000 * 1000);
});
