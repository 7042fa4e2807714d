import { readFile, stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { listWebhooks } from '../webhooks/edit/manage.ts';
import { checkSize } from '../webhooks/manifest/decode.ts';
import { exportWebhooks } from '../webhooks/manifest/export.ts';
import { parseManifestFile } from '../webhooks/manifest/parse.ts';
import { counted } from '../webhooks/text/format.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { replaceFile } from './replace-file.ts';
import { warn } from './terminal.ts';

interface ExportOptions {
  includeSecrets?: boolean;
  output?: string;
  force?: boolean;
}

/** What an empty export would destroy, in words. A file that cannot be read may be a backup too. */
async function contentsAtStake(path: string): Promise<string | undefined> {
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile() || file.size === 0) return undefined;
  try {
    checkSize(file.size);
    const { length } = parseManifestFile(await readFile(path)).entries;
    return length > 0 ? counted(length, 'webhook') : undefined;
  } catch {
    return 'something that this version cannot read';
  }
}

async function runExport({ includeSecrets, output, force }: ExportOptions, command: Command): Promise<void> {
  const database = await targetOf(command).open();
  const { text, count, secrets, notes } = exportWebhooks(await listWebhooks(database), { includeSecrets });
  const nothingToExport = `${database.name} has no webhooks to export`;
  const atStake = count === 0 && output !== undefined && !force && (await contentsAtStake(output));
  if (atStake) {
    throw new Error(
      `${nothingToExport}, but ${output} holds ${atStake}, so it was left as it is. If the server lost its webhooks, apply that file. To overwrite it, add --force.`,
    );
  }
  if (output === undefined) console.log(text.trimEnd());
  else await replaceFile(output, text, includeSecrets ? 0o600 : 0o666);
  warn(notes);
  if (count === 0) warn([`${nothingToExport}.`]);
  if (secrets.size > 0) warn([`Placeholders stand for these secrets: ${[...secrets.keys()].join(', ')}.`]);
}

export function addExportCommand(program: Command): void {
  addConnectionOptions(program.command('export').description("print a database's webhooks as a file"))
    .option('--include-secrets', 'write secrets in clear, in place of ${NAME} placeholders')
    .option('--output <file>', 'write to this file, which is left as it was if the export fails')
    .option('--force', 'let an export with no webhooks overwrite a file that has some')
    .action(runExport);
}
