import { realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { listWebhooks } from '../webhooks/edit/manage.ts';
import { exportWebhooks } from '../webhooks/manifest/export.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { fileFault } from './failure.ts';
import { warn } from './terminal.ts';

interface ExportOptions {
  includeSecrets?: boolean;
  output?: string;
}

/** The last backup stays whole until the new one is. A link stays a link, and a private file private. */
async function replaceFile(path: string, text: string, mode: number): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const former = await stat(target).catch(() => ({ mode }));
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await writeFile(draft, text, { mode: mode & former.mode, flag: 'wx' });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw new Error(`Cannot write ${path}: ${fileFault(error)}`);
  }
}

async function runExport({ includeSecrets, output }: ExportOptions, command: Command): Promise<void> {
  const database = await targetOf(command).open();
  const { text, secrets, notes } = exportWebhooks(await listWebhooks(database), { includeSecrets });
  if (output === undefined) console.log(text.trimEnd());
  else await replaceFile(output, text, includeSecrets ? 0o600 : 0o666);
  warn(notes);
  if (secrets.size > 0) warn([`Placeholders stand for these secrets: ${[...secrets.keys()].join(', ')}.`]);
}

export function addExportCommand(program: Command): void {
  addConnectionOptions(program.command('export').description("print a database's webhooks as a file"))
    .option('--include-secrets', 'write secrets in clear, in place of ${NAME} placeholders')
    .option('--output <file>', 'write to this file, which is left as it was if the export fails')
    .action(runExport);
}
