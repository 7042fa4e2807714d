// `npm test`: installs the programs that the tests need, then runs every check.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { fail, npm, root, run } from './commands.mjs';
import { installOutsideClient } from './outside-client/install.mjs';
import { findChromium, findNginx, findPostgres } from './programs.mjs';

/** Whether Debian packages can be installed without a password. */
const canInstall = process.getuid?.() === 0 && existsSync('/etc/debian_version');
let hasPackageLists = false;

/**
 * @param {string} name
 * @returns {boolean}
 */
function aptInstall(name) {
  if (!canInstall) return false;
  console.log(`Installing ${name}…`);
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  hasPackageLists ||= run('apt-get', ['update', '-qq'], options);
  return run('apt-get', ['install', '-qq', '--no-install-recommends', name], options);
}

/**
 * Debian starts and enables a server as it installs it. The tests start their own, so this prevents both.
 * @param {string} name Of the package and of its service.
 * @returns {void}
 */
function installServer(name) {
  const policy = '/usr/sbin/policy-rc.d';
  const forbidStart = canInstall && !existsSync(policy);
  if (forbidStart) writeFileSync(policy, '#!/bin/sh\nexit 101\n', { mode: 0o755 });
  try {
    if (aptInstall(name)) run('systemctl', ['disable', '--now', name], { stdio: 'ignore' });
  } finally {
    if (forbidStart) rmSync(policy);
  }
}

/**
 * Runs a script beside others. Its output is printed when it ends, so that outputs do not mix.
 * @param {string} script
 * @returns {Promise<boolean>}
 */
async function runBuffered(script) {
  const child = spawn(`npm run ${script} 2>&1`, { cwd: root, shell: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const [output] = await Promise.all([text(child.stdout), once(child, 'close')]);
  process.stdout.write(output);
  return child.exitCode === 0;
}

if (!findChromium()) aptInstall('chromium-headless-shell');
if (!findChromium()) aptInstall('chromium');
if (!findChromium()) npm(['exec', '--', 'playwright', 'install', 'chromium']);
if (!findChromium()) fail('Chromium could not be installed. Install Chrome, or set CHROME_PATH to it.');

for (const { name, find, setting } of [
  { name: 'nginx', find: findNginx, setting: 'NGINX_PATH' },
  { name: 'postgresql', find: findPostgres, setting: 'POSTGRES_BIN' },
]) {
  if (!find()) installServer(name);
  if (find()) continue;
  const advice = `Install it, or set ${setting}.`;
  if (process.env.CI) fail(`${name} is required in CI, and could not be installed. ${advice}`);
  console.warn(`${name} was not found, so its tests will be skipped. ${advice}`);
}

// The mirror's tests read its SQLite files with another client.
if (canInstall && !run('python3', ['-c', 'import sqlite3'], { stdio: 'ignore' })) aptInstall('python3');

installOutsideClient();

const checks = ['lint', 'format:check', 'typecheck', 'knip', 'build'];
const passed = await Promise.all(checks.map(runBuffered));
const failed = checks.filter((_, index) => !passed[index]);
if (failed.length > 0) fail(failed.map((script) => `"npm run ${script}" failed.`).join('\n'));

for (const script of ['test:unit', 'test:e2e']) {
  if (!npm(['run', script], { env: { ...process.env, APP_IS_BUILT: 'true' } })) fail(`"npm run ${script}" failed.`);
}
