import { expect, test } from 'vitest';
import { Burst } from './burst.ts';

/** Rings for so many records at each of the times, and gives the times at which a sweep starts. */
function sweepTimes(times: number[], records: number, scanMs: number) {
  const burst = new Burst();
  return times.filter((now) => {
    burst.noteRung(records, now);
    const sweeps = burst.wantsSweep(scanMs, now);
    if (sweeps) burst.noteSweep();
    return sweeps;
  });
}

const every = (step: number, count: number, from = 0) => Array.from({ length: count }, (_, n) => from + n * step);

test.for([
  ['a long burst sweeps once', every(100, 500), 50, 20, [100]],
  ['each burst sweeps', [...every(100, 5), ...every(100, 5, 5000)], 50, 20, [100, 5100]],
  ['a slow scan waits until the burst has lasted as long', every(100, 500), 50, 9000, [9100]],
  ['a burst shorter than a scan never sweeps', every(100, 50), 50, 9000, []],
  ['single edits never sweep', every(2000, 500), 1, 20, []],
  ['one ring for many records has nothing behind it', [0], 5000, 20, []],
] as const)('%s', ([, times, records, scanMs, expected]) => {
  expect(sweepTimes([...times], records, scanMs)).toEqual(expected);
});

test('a burst that has ended asks for nothing', () => {
  const burst = new Burst();
  for (const now of every(100, 5)) burst.noteRung(50, now);
  expect([burst.wantsSweep(20, 500), burst.wantsSweep(20, 2000)]).toEqual([true, false]);
});
