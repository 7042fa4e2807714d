import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative } from 'node:path';
import { root } from '../../.ci/commands.mjs';
import { startProcess } from '../../src/testing/process.ts';
import { test as base } from './fixtures.ts';

type Running = ReturnType<typeof startProcess>;
export type Start = (program: string, parameters: string[], cwd?: string) => Running;

interface Fixtures {
  folder: string;
  /** A copy of the project in `folder`, clear of this checkout's .env, running dev server and dist folder. */
  checkout: string;
  /** Starts a program in `folder`, and stops it after the test. */
  start: Start;
}

const leftOut = ['.cache', '.env', '.git', 'dist', 'playwright-report', 'test-results'];

export const test = base.extend<Fixtures>({
  folder: async ({}, use) => {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'fmwebhooks-')));
    await use(folder);
    rmSync(folder, { recursive: true });
  },

  checkout: async ({ folder }, use) => {
    const checkout = join(folder, 'checkout');
    cpSync(root, checkout, {
      recursive: true,
      filter: (path) => !leftOut.includes(relative(root, path)) && basename(path) !== 'node_modules',
    });
    symlinkSync(realpathSync(join(root, 'node_modules')), join(checkout, 'node_modules'));
    await use(checkout);
  },

  start: async ({ folder }, use) => {
    const started: Running[] = [];
    await use((program, parameters, cwd = folder) => {
      const running = startProcess(program, parameters, { cwd });
      started.push(running);
      return running;
    });
    await Promise.all(started.map((each) => each.interrupt()));
  },
});
