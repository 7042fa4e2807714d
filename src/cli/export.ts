import type { Command } from 'commander';
import { isDoorbell } from '../webhooks/definition/identity.ts';
import { listWebhooks } from '../webhooks/edit/manage.ts';
import { toManifest } from '../webhooks/manifest/entry.ts';
import { exportWebhooks } from '../webhooks/manifest/export.ts';
import { relayStatusFor } from '../webhooks/relayed/status-for-file.ts';
import { overwriteProblem } from './backup-guard.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { NAME_THE_RELAY, relayOf, relayOption } from './relay-option.ts';
import { replaceFile } from './replace-file.ts';
import { warn } from './terminal.ts';

interface ExportOptions {
  includeSecrets?: boolean;
  output?: string;
  force?: boolean;
}

async function runExport({ includeSecrets, output, force }: ExportOptions, command: Command): Promise<void> {
  const { open } = targetOf(command);
  const relay = relayOf(command);
  const database = await open();
  const listed = await listWebhooks(database);
  const webhooks = listed.filter((webhook) => !isDoorbell(webhook));
  const relayed = relay && (await relayStatusFor(relay.client, database.name)).webhooks.map((each) => each.definition);
  const { text, count, secrets, notes } = exportWebhooks(webhooks, { includeSecrets, relayed });
  if (output !== undefined && !force) {
    const direct = toManifest(webhooks).entries.map(({ key }) => key);
    const problem = await overwriteProblem(output, {
      database: database.name,
      direct,
      relayed: relayed?.map(({ key }) => key),
    });
    if (problem) throw new Error(problem);
  }
  if (output === undefined) console.log(text.trimEnd());
  else await replaceFile(output, text, includeSecrets ? 0o600 : 0o666);
  warn(notes);
  if (!relay && listed.some(isDoorbell))
    warn([
      `${database.name} has a relay’s doorbell, and its relayed webhooks are not in this export. ${NAME_THE_RELAY}`,
    ]);
  else if (count === 0) warn([`${database.name} has no webhooks to export.`]);
  if (secrets.size > 0) warn([`Placeholders stand for these secrets: ${[...secrets.keys()].join(', ')}.`]);
}

export function addExportCommand(program: Command): void {
  addConnectionOptions(program.command('export').description("print a database's webhooks as a file"))
    .addOption(relayOption())
    .option('--include-secrets', 'write secrets in clear, in place of ${NAME} placeholders')
    .option('--output <file>', 'write to this file, which is left as it was if the export fails')
    .option('--force', 'overwrite a file that has direct or relayed webhooks, where the export has none')
    .action(runExport);
}
