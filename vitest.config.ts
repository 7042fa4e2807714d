import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['src/**/*.test.ts'],
    globalSetup: ['src/testing/bundle-command.ts'],
    // The default leaves a core idle, and many of these tests wait for a timeout or a retry.
    maxWorkers: availableParallelism() + 1,
    setupFiles: ['src/testing/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // The default of one second would make each wait a test of the machine's speed.
    expect: { poll: { timeout: 30_000 } },
  },
});
