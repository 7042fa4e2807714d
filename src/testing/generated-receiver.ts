// Type-checks and runs the code that the receiver starter writes.
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root } from '../../.ci/commands.mjs';
import { startProcess } from './process.ts';

/** Inside the checkout, where zod and Node's types resolve. */
async function save(code: string) {
  await mkdir(join(root, '.cache'), { recursive: true });
  const folder = await mkdtemp(join(root, '.cache', 'receiver-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'receiver.ts'), code);
  return folder;
}

export async function typeCheck(code: string) {
  const folder = await save(code);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2022',
    types: ['node'],
  };
  await writeFile(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  return startProcess(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', folder]).finished;
}

export async function start(code: string, secret = 'hush') {
  const path = join(await save(code), 'receiver.ts');
  const running = startProcess(process.execPath, ['--import', 'tsx', path], {
    env: { PORT: '0', HOST: '127.0.0.1', WEBHOOK_SECRET: secret },
  });
  onTestFinished(async () => {
    await running.interrupt();
  });
  return running;
}

export async function serve(code: string, secret?: string) {
  const running = await start(code, secret);
  const url = `http://127.0.0.1:${await running.printed(/"port":(\d+)/)}/`;
  const logged = async (kind: string, index = 0) =>
    JSON.parse(await running.printed(new RegExp(`(?:\\n${kind} [^\\n]*){${index}}\\n${kind} ([^\\n]*)\\n`)));
  return { url, logged, stop: () => running.interrupt() };
}
