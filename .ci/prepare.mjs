// Builds the package when npm packs it, or installs it from a git URL.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fail, installFromLock, npm, root } from './commands.mjs';

/**
 * `npm install --global GIT_URL` prepares a temporary clone with a second `npm install`, which inherits `--global`. That
 * one replaces the half-installed package with a link to the clone, and the install reports success but leaves a dead link.
 * @returns {string | undefined} The link, if this has just happened.
 */
function findStrayLink() {
  const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global: global, npm_package_name: name } = process.env;
  if (!fromGit || global !== 'true' || !name) return undefined;
  const path = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), name);
  return existsSync(path) && realpathSync(path) === realpathSync(root) ? path : undefined;
}

const destination = findStrayLink();
if (destination) {
  unlinkSync(destination);
  mkdirSync(destination, { recursive: true });
}

if (!npm(['run', '--no-global', 'build'], { stdio: ['inherit', 2, 2] })) fail('The build failed.');

// npm deleted the installed libraries when it replaced the folder, so install them again. This must come after the
// build: until then the outer npm may still be unpacking into that folder.
if (destination) {
  for (const file of ['package.json', 'package-lock.json']) copyFileSync(join(root, file), join(destination, file));
  // An inherited --include=dev would overrule --omit.
  installFromLock(destination, '--omit=dev', '--include=prod');
  rmSync(join(destination, 'package-lock.json'));
}
