import { setFlagsFromString } from 'node:v8';
import { Option, type Command } from 'commander';
import type { Database } from '../filemaker/client.ts';
import { FileMakerError, hasKind } from '../filemaker/errors.ts';
import { parseSelect } from '../filemaker/names.ts';
import { parseMirrorAddress } from '../mirror/address.ts';
import type { MirrorJob } from '../mirror/run.ts';
import { errorText } from '../node/error-text.ts';
import { formatCount } from '../webhooks/text/format.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { describeFailure } from './failure.ts';
import { outcomeJson, outcomeLines, outcomeProblems } from './mirror-lines.ts';
import { parsedOption } from './options.ts';
import { print, warn } from './terminal.ts';
import { untilStopped } from './until-stopped.ts';

interface MirrorFlags {
  to?: string;
  as?: string;
  select?: string[];
  filter?: string;
  verify?: boolean;
  mend?: boolean;
  allowDeletions?: boolean;
  json?: boolean;
}

const PROGRESS_EVERY_MS = 2000;

/** Prints nothing for a quick run, and asks FileMaker for the total only for a slow one. */
function progressLines(database: Database, table: string, filter: string | undefined): MirrorJob['onProgress'] {
  let printedAt = Date.now();
  let total: string | undefined;
  return (step, records) => {
    if (Date.now() - printedAt < PROGRESS_EVERY_MS) return;
    printedAt = Date.now();
    warn([`${table}: ${step}, ${formatCount(records)}${total ?? ''} records so far`]);
    if (total !== undefined) return;
    total = '';
    void database.records.count(table, filter).then(
      (count) => (total = ` of ${formatCount(count)}`),
      () => undefined,
    );
  };
}

async function runMirrorCommand(tables: string[], flags: MirrorFlags, command: Command): Promise<void> {
  const { to, as, select, filter, allowDeletions } = flags;
  if (!to) return command.error('No mirror is given. Use --to or set FM_MIRROR_TO.');
  if (tables.length > 1 && (as ?? select ?? filter) !== undefined)
    command.error('--as, --select and --filter go with a single table.');
  const [{ runMirror }, { MirrorTarget }, { tableNameProblem }] = await Promise.all([
    import('../mirror/run.ts'),
    import('../mirror/target.ts'),
    import('../mirror/names.ts'),
  ]);
  const ofName = as === undefined ? undefined : tableNameProblem(as);
  if (ofName) command.error(`--as: ${ofName}`);
  // A fill makes garbage quickly, and by default the heap may grow to four times what is in use before it is collected.
  setFlagsFromString('--heap-growing-percent=50');
  const database = await targetOf(command).open();
  const stop = new AbortController();
  void untilStopped().then(() => stop.abort());
  const target = new MirrorTarget(to);
  const mode = flags.verify ? 'verify' : flags.mend ? 'mend' : 'sync';
  const results: object[] = [];
  /** Set by a failure that the remaining tables would only repeat. */
  let fatal: string | undefined;
  for (const table of new Set(tables)) {
    let problems: string[];
    try {
      if (fatal) throw new Error(fatal);
      const onProgress = progressLines(database, table, filter);
      const job = { table, as, select, filter, mode, allowDeletions, onProgress, signal: stop.signal } as const;
      const outcome = await runMirror(database, target, job);
      problems = outcomeProblems(outcome);
      results.push({ ...outcomeJson(outcome), problems });
      if (!flags.json) print(outcomeLines(outcome));
    } catch (error) {
      const cause = error instanceof FileMakerError ? describeFailure(error) : errorText(error);
      problems = [stop.signal.aborted ? 'Stopped. Run the same command to go on.' : cause];
      results.push({ table, problems });
      // Further tries with a refused login would lock the account.
      if (stop.signal.aborted || hasKind(error, 'credentials')) fatal = 'Not tried.';
    }
    warn(problems.map((problem) => `fm-webhooks: ${table}: ${problem}`));
    if (problems.length > 0) process.exitCode = 1;
  }
  await target.close();
  if (flags.json) console.log(JSON.stringify({ tables: results }, null, 2));
}

/** An unset shell variable must not turn "these" into "all". */
function notEmpty(text: string): string {
  if (text.trim() === '') throw new Error('It is empty. Leave it out to mirror everything.');
  return text;
}

export function addMirrorCommand(program: Command): void {
  const command = program.command('mirror').description('make SQL tables equal to FileMaker tables, in one run');
  const parseFields = (text: string): string[] => parseSelect(notEmpty(text)).map((item) => item.text);
  addConnectionOptions(command)
    .argument('<table...>', 'the FileMaker tables')
    .addOption(
      parsedOption('--to <path-or-url>', 'a SQLite file, or a postgres:// URL', parseMirrorAddress).env('FM_MIRROR_TO'),
    )
    .option('--as <name>', 'the SQL table (default: the table’s name in snake_case)')
    .addOption(parsedOption('--select <fields>', 'only these fields and the key, with commas', parseFields))
    .addOption(parsedOption('--filter <filter>', 'only the records that match', notEmpty))
    .addOption(
      new Option('--verify', 'compare every row with FileMaker, and write nothing').conflicts([
        'mend',
        'allowDeletions',
      ]),
    )
    .option('--mend', 'compare every row, and write what differs')
    .option('--allow-deletions', 'delete even more than 100 rows and a tenth of the table')
    .option('--json', 'print the result as JSON')
    .addHelpText(
      'after',
      '\nExits 0 when every table is equal to FileMaker’s, 1 when any is not, 2 for a mistake in the command line.',
    )
    .action(runMirrorCommand);
}
