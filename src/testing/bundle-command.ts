import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import type { TestProject } from 'vitest/node';
import { root } from '../../.ci/commands.mjs';

/** Builds the command once for a test run, so that no test waits for TypeScript to compile. Returns the clean-up. */
export async function bundleCommand(webRoot: string, onRerun?: (rebuild: () => Promise<void>) => void) {
  mkdirSync(join(root, '.cache'), { recursive: true });
  // Laid out like the package, because the command finds the app that it serves from its own place.
  const folder = mkdtempSync(join(root, '.cache', 'cli-'));
  const outDir = join(folder, 'dist', 'cli');
  cpSync(webRoot, join(folder, 'dist', 'web'), { recursive: true });
  const rebuild = async () => {
    // Vite sets NODE_ENV, which the tests and the programs that they start would inherit.
    const { NODE_ENV } = process.env;
    await build({ root, configFile: join(root, 'vite.cli.config.ts'), logLevel: 'error', build: { outDir } });
    if (NODE_ENV === undefined) delete process.env.NODE_ENV;
  };
  await rebuild();
  onRerun?.(rebuild);
  process.env.TESTED_COMMAND = join(outDir, 'main.js');
  // Keeps the progress of unfinished edits out of the developer's own folder.
  process.env.XDG_STATE_HOME = join(folder, 'state');
  return () => rmSync(folder, { recursive: true, force: true });
}

export default (project: TestProject) =>
  bundleCommand(join(import.meta.dirname, 'fixtures', 'web'), (rebuild) => project.onTestsRerun(rebuild));
