import { access, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import type { RequestRecord } from '../filemaker/transport.ts';
import { canReachInbox } from '../webhooks/inbox/test-in-inbox.ts';
import { buildReport } from '../webhooks/probes/report.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { fileFault } from './failure.ts';
import { inboxHostOption, inboxPortOption } from './options.ts';
import { replaceFile } from './replace-file.ts';
import { print } from './terminal.ts';

interface ProbeOptions {
  live?: boolean;
  yes?: boolean;
  output?: string;
  table?: string;
  inboxHost?: string;
  inboxPort?: number;
}

/** As many as the page keeps. */
const REPORTED_REQUESTS = 100;
const EXIT_STOPPED = 130;

async function runProbeCommand(options: ProbeOptions, command: Command): Promise<void> {
  const { live, yes = false, output, table } = options;
  const requests: RequestRecord[] = [];
  const { host, open } = targetOf(command, (record) => requests.push(record));
  if (live && table !== undefined) command.error('--table does not go with --live, which creates a table of its own.');
  if (output !== undefined) {
    await access(dirname(output), constants.W_OK).catch((error: unknown) => {
      throw new Error(`Cannot write ${output}: ${fileFault(error)}`);
    });
  }
  const { startInbox } = await import('../server/inbox.ts');
  const { runLive, runReadOnly } = await import('./probe-runs.ts');
  const database = await open();
  const inbox = await startInbox({ host: options.inboxHost, port: options.inboxPort });
  const bench = {
    database,
    ...(canReachInbox(host, inbox.read(0)) && { inbox: async (after = 0) => inbox.read(after) }),
  };
  const running = live ? runLive(bench, { host, yes, command }) : runReadOnly(bench, table);
  const results = await running.finally(() => inbox.close());

  if (output !== undefined) {
    const report = buildReport(results, requests.slice(-REPORTED_REQUESTS).reverse());
    await replaceFile(output, `${JSON.stringify(report, null, 2)}\n`, 0o666);
    print(['', `The report is in ${output}. It holds no credentials, names or record data.`]);
  }
  const errors = Object.values(results).flatMap(({ steps }) => steps.flatMap(({ error }) => error ?? []));
  const failures = errors.filter(({ kind }) => kind !== 'cancelled');
  // A failed clean-up comes last, and must not be missed behind an earlier failure.
  const causes = [
    ...new Set([failures[0], failures.at(-1)].map((error) => error && `${error.message} ${error.advice}`.trim())),
  ];
  if (errors.length > failures.length)
    command.error(['Stopped.', ...causes].join(' ').trim(), { exitCode: EXIT_STOPPED, code: 'fm-webhooks' });
  if (failures.length > 0) throw new Error(causes.join(' '));
}

export function addProbeCommand(program: Command): void {
  addConnectionOptions(program.command('probe').description('find out how a FileMaker Server behaves'))
    .option('--live', 'run the live test, which creates a table of its own, writes to it and removes it')
    .option('--yes', 'start the live test without asking')
    .option('--output <file>', 'write the report to this file, for "sandbox --profile" or to pass on')
    .option('--table <name>', 'the table for the read-only probes (default: the first with a record)')
    .addOption(inboxHostOption())
    .addOption(inboxPortOption())
    .action(runProbeCommand);
}
