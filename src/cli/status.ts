import type { Command } from 'commander';
import { printableJson } from '../webhooks/manifest/export.ts';
import type { DatabaseStatus, StatusReport, WebhookStatus } from '../webhooks/health/report.ts';
import { checkStatus } from '../webhooks/health/status.ts';
import { counted, formatCount } from '../webhooks/text/format.ts';
import { addConnectionOptions, connectionOf } from './connection.ts';
import { describeFailure } from './failure.ts';
import { print } from './terminal.ts';

const EXIT_CODES = { ok: 0, problem: 1, unknown: 2 };

function webhookLines({ id, name, table, url, state, queued, cause, nextStep, lastError }: WebhookStatus): string[] {
  const queue = queued > 0 ? `, ${formatCount(queued)} queued` : '';
  const quote =
    lastError && `Error ${lastError.code} after ${counted(lastError.attempts, 'attempt')}: ${lastError.message}`;
  return [
    `  ${state.padEnd(8)} ${name ?? 'Webhook'} (id ${id}), ${table} -> ${url}${queue}`,
    ...[cause === lastError?.message ? null : cause, nextStep, quote].flatMap((line) =>
      line ? [' '.repeat(11) + line] : [],
    ),
  ];
}

function databaseLines({ name, webhooks, warnings, error }: DatabaseStatus): string[] {
  return [
    `${name}: ${error && webhooks.length === 0 ? 'not checked' : counted(webhooks.length, 'webhook')}`,
    ...webhooks.flatMap(webhookLines),
    ...warnings.map((warning) => `  Warning: ${warning}`),
    ...(error ? [`  Could not find out: ${describeFailure(error)}`] : []),
  ];
}

/** Monitors show the first line alone. */
function headline({ status, databases, error }: StatusReport): string {
  if (error) return `UNKNOWN: ${describeFailure(error)}`;
  const names = databases.filter((database) => database.status === status).map(({ name }) => name);
  if (status === 'problem') return `PROBLEM: webhooks need attention in ${names.join(', ')}.`;
  if (status === 'unknown') return `UNKNOWN: could not check ${names.join(', ')}.`;
  const count = databases.flatMap(({ webhooks }) => webhooks).length;
  return `OK: ${counted(count, 'webhook')} in ${counted(databases.length, 'database')}.`;
}

async function runStatus({ json, all }: { json?: boolean; all?: boolean }, command: Command): Promise<void> {
  const { client, database } = connectionOf(command);
  if (all && command.getOptionValueSource('database') === 'cli') command.error('Give --all or --database, not both.');
  // Should the process end before there is an answer, that must not read as "all is well".
  process.exitCode = EXIT_CODES.unknown;
  const report = await checkStatus(client, all ? undefined : database);
  if (json) console.log(printableJson(report));
  else print([headline(report), ...report.databases.flatMap(databaseLines)]);
  process.exitCode = EXIT_CODES[report.status];
}

export function addStatusCommand(program: Command): void {
  addConnectionOptions(program.command('status').description('check the health of webhooks, for a monitor'))
    .option('--all', 'check every database, even if FM_DATABASE is set')
    .option('--json', 'print the report as JSON')
    .addHelpText('after', '\nExits 0 when all is well, 1 when a webhook needs attention, 2 when it could not find out.')
    .action(runStatus);
}
