// Runs before every script that needs libraries: checks Node's version, and installs them if they are missing or stale.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { fail, installFromLock, root } from './commands.mjs';
import { isInstalled, nodeVersionProblem } from './requirements.mjs';

const problem = nodeVersionProblem(process.versions.node);
if (problem) fail(problem);

// A linked node_modules belongs to another checkout.
const isLinked = lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink();

if (!isLinked && !isInstalled(root)) {
  console.error('Installing the libraries…');
  installFromLock(root, '--include=dev', '--include=optional');
}
