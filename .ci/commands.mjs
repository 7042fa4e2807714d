import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a program in the project's folder, and tells whether it succeeded.
 * @param {string} program
 * @param {string[]} parameters
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {boolean}
 */
export function run(program, parameters, options) {
  return spawnSync(program, parameters, { cwd: root, stdio: 'inherit', ...options }).status === 0;
}

/**
 * @param {string[]} parameters
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {boolean}
 */
export function npm(parameters, options) {
  // On Windows npm is a batch file, which only a shell can start.
  return run('npm', parameters, { shell: process.platform === 'win32', ...options });
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * @param {string} cwd
 * @param {string[]} extraFlags For `npm ci`, such as `--omit=dev`.
 * @returns {void}
 */
export function installFromLock(cwd, ...extraFlags) {
  // The first two undo what an outer `npm install --global` or `npm pack --dry-run` passes down through the environment.
  const flags = ['--no-global', '--no-dry-run', '--ignore-scripts', '--no-audit', '--no-fund'];
  if (!npm(['ci', ...extraFlags, ...flags], { cwd, stdio: ['inherit', 2, 2] }))
    fail('"npm ci" failed: see its message above.');
}
