import { expect, onTestFinished, test, vi } from 'vitest';
import { repeat } from './repeat.ts';

function repeating(jobMs: number) {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const starts: number[] = [];
  const job = () => {
    starts.push(Math.floor(Date.now() / 1000));
    return new Promise<void>((resolve) => setTimeout(resolve, jobMs));
  };
  return { starts, ...repeat(job, 30_000) };
}

test.each([
  [10_000, [0, 30, 60, 90]],
  [45_000, [0, 45, 90]],
])('runs of %i ms keep the pace if they can, and never overlap', async (jobMs, expected) => {
  const { starts, stop } = repeating(jobMs);
  await vi.advanceTimersByTimeAsync(100_000);
  stop();
  await vi.advanceTimersByTimeAsync(100_000);
  expect(starts).toEqual(expected);
  expect(vi.getTimerCount()).toBe(0);
});

test('requests during a run share one more run, and the pace goes on from there', async () => {
  const { starts, runNow } = repeating(2000);
  await vi.advanceTimersByTimeAsync(1000);
  for (let request = 0; request < 5; request++) void runNow();
  await vi.advanceTimersByTimeAsync(40_000);
  expect(starts).toEqual([0, 2, 32]);
});
