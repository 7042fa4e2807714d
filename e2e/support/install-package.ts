import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import manifest from '../../package.json' with { type: 'json' };
import { startProcess } from '../../src/testing/process.ts';

async function run(cwd: string, program: string, ...parameters: string[]) {
  const { code, stdout, stderr } = await startProcess(program, parameters, { cwd }).finished;
  if (code !== 0) throw new Error(`${program} ${parameters.join(' ')} failed:\n${stdout}${stderr}`);
}

export async function packTarball(checkout: string) {
  await run(checkout, 'npm', 'pack');
  return join(checkout, `${manifest.name}-${manifest.version}.tgz`);
}

export async function makeRepository(checkout: string) {
  const identity = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  await run(checkout, 'git', 'init');
  await run(checkout, 'git', 'add', '.');
  await run(checkout, 'git', ...identity.flatMap((setting) => ['-c', setting]), 'commit', '-m', 'Test');
  return `git+${pathToFileURL(checkout).href}`;
}

/** Installs as an admin would, but under `folder`, and gives the command's path. */
export async function installGlobally(folder: string, from: string) {
  const flags = ['--global', '--prefix', join(folder, 'global'), '--prefer-offline', '--no-audit', '--no-fund'];
  await run(folder, 'npm', 'install', ...flags, from);
  return join(folder, 'global', 'bin', 'fm-webhooks');
}
