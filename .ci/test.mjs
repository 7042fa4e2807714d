import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { fail, npm, run } from './commands.mjs';
import { findChromium, findNginx } from './programs.mjs';

/**
 * Installs a Debian package where that needs no password.
 * @param {string} name
 * @returns {boolean}
 */
function aptInstall(name) {
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return false;
  console.log(`Installing ${name}…`);
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  run('apt-get', ['update', '-qq'], options);
  return run('apt-get', ['install', '-qq', '--no-install-recommends', name], options);
}

/** Debian starts and enables nginx as it installs it. The tests start their own, and want no server on port 80. */
function installNginx() {
  const policy = '/usr/sbin/policy-rc.d';
  const forbidStart = process.getuid?.() === 0 && existsSync('/etc/debian_version') && !existsSync(policy);
  if (forbidStart) writeFileSync(policy, '#!/bin/sh\nexit 101\n', { mode: 0o755 });
  try {
    if (aptInstall('nginx')) run('systemctl', ['disable', '--now', 'nginx'], { stdio: 'ignore' });
  } finally {
    if (forbidStart) rmSync(policy);
  }
}

if (!findChromium()) aptInstall('chromium');
if (!findChromium()) npm(['exec', '--', 'playwright', 'install', 'chromium']);
if (!findChromium()) fail('Chromium could not be installed. Install Chrome, or set CHROME_PATH to it.');

if (!findNginx()) installNginx();
if (!findNginx()) {
  if (process.env.CI) fail('nginx is required in CI, and could not be installed. Install it, or set NGINX_PATH to it.');
  console.warn('nginx was not found, so its tests will be skipped. Install it, or set NGINX_PATH to it.');
}

for (const script of ['lint', 'format:check', 'typecheck', 'knip', 'test:unit', 'build', 'test:e2e']) {
  if (!npm(['run', script])) fail(`"npm run ${script}" failed.`);
}
