import { realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { fileFault } from './failure.ts';

/** Writes beside the file and renames, so the old file stays whole until the new one is. Links and modes are kept. */
export async function replaceFile(path: string, text: string, mode: number): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const former = await stat(target).catch(() => ({ mode }));
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await writeFile(draft, text, { mode: mode & former.mode, flag: 'wx', flush: true });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw new Error(`Cannot write ${path}: ${fileFault(error)}`);
  }
}
