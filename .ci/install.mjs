// Installs the libraries when they are missing or differ from the lock file. It runs before any exist, so it uses none.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, installFromLock, root } from './commands.mjs';

/** @type {(text: string) => { packages: Record<string, { version?: string, optional?: boolean }> }} */
const parseLock = JSON.parse;

/** @returns {boolean} */
function isUpToDate() {
  const record = join(root, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = parseLock(readFileSync(record, 'utf8')).packages;
  const wanted = parseLock(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages;
  return Object.entries(wanted).every(
    ([path, { version, optional }]) =>
      path === '' || (installed[path] ? installed[path].version === version : optional),
  );
}

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail(`Node 20.19 or later is needed, and this is ${process.version}.`);

// A linked node_modules belongs to another checkout.
const isLinked = lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink();

if (!isLinked && !isUpToDate()) {
  console.error('Installing the libraries…');
  installFromLock(root, '--include=dev');
}
