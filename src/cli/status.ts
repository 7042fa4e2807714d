import { Option, type Command } from 'commander';
import type { Client } from '../filemaker/client.ts';
import { pause } from '../filemaker/transport.ts';
import { checkRelay, withRelay } from '../webhooks/health/relay-report.ts';
import type { StatusReport } from '../webhooks/health/report.ts';
import { checkHealth, type CheckOptions } from '../webhooks/health/status.ts';
import { printableJson } from '../webhooks/manifest/export.ts';
import { relayStatusFor } from '../webhooks/relayed/status-for-file.ts';
import { addConnectionOptions, connectionOf } from './connection.ts';
import { addHealthOptions, healthOptionsOf } from './health-options.ts';
import { NAGIOS_CODES } from './nagios-line.ts';
import { nagiosResult } from './nagios.ts';
import { NAME_THE_RELAY, relayOf, relayOption } from './relay-option.ts';
import { statusLines } from './status-lines.ts';
import { print } from './terminal.ts';

const EXIT_CODES = { ok: 0, problem: 1, unknown: 2 };

/** Only a queue with entries that have not failed can turn out to be stalled, so only that is worth the wait. */
async function lookTwice(client: Client, options: CheckOptions & { stallAfter: number }): Promise<StatusReport> {
  const { report, memory } = await checkHealth(client, options);
  const webhooks = report.databases.flatMap((database) => database.webhooks);
  if (!webhooks.some(({ queued, lastError }) => queued > 0 && !lastError)) return report;
  await pause(options.stallAfter * 1000);
  return (await checkHealth(client, { ...options, memory, recheckAfter: Infinity, retryLoginAfter: Infinity })).report;
}

/** A webhook's identity means nothing from one run to the next, and its warnings are among its database's. */
function asJson(report: StatusReport): string {
  const databases = report.databases.map((database) => ({
    ...database,
    webhooks: database.webhooks.map(({ identity: _identity, warnings: _warnings, ...webhook }) => webhook),
  }));
  return printableJson({ ...report, databases });
}

async function runStatus({ json, nagios }: { json?: boolean; nagios?: boolean }, command: Command): Promise<void> {
  const { client, database } = connectionOf(command);
  const options = await healthOptionsOf(command, { client, database });
  const relay = relayOf(command);
  if (options.expectedRelayed && !relay)
    command.error(`--expect: The file has relayed webhooks, and no relay is given. ${NAME_THE_RELAY}`);
  // Should the process end before there is an answer, that must not read as "all is well".
  process.exitCode = nagios ? NAGIOS_CODES.UNKNOWN : EXIT_CODES.unknown;
  const isStallAsked = command.getOptionValueSource('stallAfter') !== 'default';
  const direct = isStallAsked ? await lookTwice(client, options) : (await checkHealth(client, options)).report;
  const report = relay
    ? withRelay(direct, await checkRelay(relay.url, () => relayStatusFor(relay.client, options.database), options))
    : direct;
  if (nagios) {
    const { line, exitCode } = nagiosResult(report, options.maxQueued);
    print([line]);
    process.exitCode = exitCode;
    return;
  }
  if (json) console.log(asJson(report));
  else print(statusLines(report));
  process.exitCode = EXIT_CODES[report.status];
}

const HELP = `
Exits 0 when all is well, 1 when a webhook needs attention, 2 when it could not find out.
With --nagios: 0 OK, 1 WARNING, 2 CRITICAL, 3 UNKNOWN.
It notices a stalled queue only with --stall-after, by looking twice, that many seconds apart.`;

export function addStatusCommand(program: Command): void {
  const command = program.command('status').description('check the health of webhooks, for a monitor');
  addHealthOptions(addConnectionOptions(command))
    .addOption(relayOption())
    .option('--json', 'print the report as JSON')
    .addOption(new Option('--nagios', 'print one line, and exit, as a Nagios plugin does').conflicts('json'))
    .addHelpText('after', HELP)
    .action(runStatus);
}
