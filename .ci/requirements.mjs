// What a checkout needs before it can start. This runs before any library is installed, so it uses none.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** @typedef {{ version?: string, optional?: boolean, os?: string[], cpu?: string[], libc?: string[] }} LockEntry */
/** @typedef {{ os: string, cpu: string, libc: string }} Platform */

/** @type {(text: string) => { packages: Record<string, LockEntry> }} */
const parseLock = JSON.parse;

/**
 * The range is Vite's, and a test keeps it equal to `engines` in package.json.
 * @param {string} version
 * @returns {string | undefined}
 */
export function nodeVersionProblem(version) {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return undefined;
  return `Node ${version} cannot run this project. It needs 20.19 or a later 20, or 22.12 or later: see https://nodejs.org.`;
}

/** @returns {Platform} */
function thisPlatform() {
  const isGlibc =
    process.platform === 'linux' && JSON.stringify(process.report.getReport()).includes('"glibcVersionRuntime"');
  return { os: process.platform, cpu: process.arch, libc: isGlibc ? 'glibc' : 'musl' };
}

/**
 * npm lists the native packages of every platform as optional, but those of this platform are needed.
 * @param {LockEntry} entry
 * @param {Platform} platform
 * @returns {boolean}
 */
function isNeeded({ optional, os, cpu, libc }, platform) {
  if (!optional) return true;
  return Boolean(
    os?.includes(platform.os) && (cpu?.includes(platform.cpu) ?? true) && (libc?.includes(platform.libc) ?? true),
  );
}

/**
 * Whether node_modules holds what the lock file asks for on this platform. It may have been copied from another.
 * @param {string} folder
 * @param {Platform} [platform]
 * @returns {boolean}
 */
export function isInstalled(folder, platform = thisPlatform()) {
  const record = join(folder, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = parseLock(readFileSync(record, 'utf8')).packages;
  const wanted = parseLock(readFileSync(join(folder, 'package-lock.json'), 'utf8')).packages;
  return Object.entries(wanted)
    .filter(([path, entry]) => path !== '' && isNeeded(entry, platform))
    .every(
      ([path, { version }]) => installed[path]?.version === version && existsSync(join(folder, path, 'package.json')),
    );
}
