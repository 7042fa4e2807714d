import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { digest } from '../webhooks/definition/digest.ts';
import { editProgressSchema, type ProgressStore } from '../webhooks/edit/sent-rows.ts';

/** The command works on without its progress where the folder is read-only, or the file is missing or damaged. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Keeps the progress of unfinished edits in the user's own folder, so that a second `apply` goes on from there. */
export function progressFiles(host: string): ProgressStore {
  const pathOf = (name: string): string => {
    const folder = process.env.XDG_STATE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.local', 'state');
    return join(folder, 'fm-webhooks', `edit-${digest(host + name)}.json`);
  };
  return (name) => ({
    read: () => attempt(() => editProgressSchema.parse(JSON.parse(readFileSync(pathOf(name), 'utf8')))),
    write: (progress) =>
      attempt(() => {
        const path = pathOf(name);
        if (!progress) return rmSync(path, { force: true });
        mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
        writeFileSync(path, JSON.stringify(progress));
      }),
  });
}
