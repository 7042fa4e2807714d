import type { Command } from 'commander';
import { applyPlan, blockingReason, stepsToRun, tableQuestions } from '../webhooks/manifest/apply.ts';
import type { ApplyOptions, Result } from '../webhooks/manifest/apply-options.ts';
import { parseManifestFile } from '../webhooks/manifest/parse.ts';
import { planManifest } from '../webhooks/manifest/relayed-plan.ts';
import { counted, formatCount } from '../webhooks/text/format.ts';
import { isUndelivered } from '../webhooks/edit/leftovers.ts';
import { confirm } from './confirm.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { progressFiles } from './edit-progress.ts';
import { fileFault } from './failure.ts';
import { encodingOption, placeholderValues, readManifestBytes } from './manifest-file.ts';
import { planLines, resultLines } from './plan-lines.ts';
import { NAME_THE_RELAY, relayOf, relayOption } from './relay-option.ts';
import { ProgressLines, rowIdsOption } from './sending.ts';
import { print, warn } from './terminal.ts';

interface CommandOptions extends ApplyOptions {
  encoding?: string;
  dryRun?: boolean;
  yes?: boolean;
}

async function runApply(file: string, options: CommandOptions, command: Command): Promise<void> {
  const { host, open } = targetOf(command);
  const bytes = await readManifestBytes(file).catch((error: unknown) => {
    throw new Error(`Cannot read ${file}: ${fileFault(error)}`);
  });
  const manifest = parseManifestFile(bytes, options.encoding);
  warn(manifest.notes);
  const relay = relayOf(command);
  // An empty list asks something of the relay only when it is to be pruned.
  if (!relay && manifest.relayed && (manifest.relayed.length > 0 || options.prune))
    command.error(`The file has a "relayed" list, and no relay is given. Nothing was changed. ${NAME_THE_RELAY}`);
  const database = await open();
  const { steps, notes } = await planManifest(database, relay?.client, manifest, placeholderValues(manifest));
  const place = `${database.name} on ${host}${relay ? `, and its relay at ${relay.url}` : ''}`;
  print([`Plan for ${place}:`, ...planLines(steps, options), ...notes]);

  const questions = await tableQuestions(database, steps);
  const reason = blockingReason(steps, options, questions);
  if (reason) {
    const passesWith = (more: ApplyOptions): boolean => !blockingReason(steps, { ...options, ...more }, questions);
    let hint = '';
    if (passesWith({ dropQueued: true })) hint = ' --drop-queued allows it.';
    else if (passesWith({ dropQueued: true, sameTable: true })) hint = ' Answer with --same-table or --no-same-table.';
    throw new Error(`${reason} Nothing was changed.${hint}`);
  }
  const work = stepsToRun(steps, options);
  if (work.length === 0) return print(['Nothing to do.']);
  if (work.some(({ action, existing }) => action === 'change' && existing))
    print(['A changed webhook is created anew, and will belong to the account now signed in.']);
  if (options.dryRun) return print(['Dry run: nothing was changed.']);
  if (!options.yes) {
    if (file === '-' || !process.stdin.isTTY)
      command.error('There is no terminal to ask, so nothing was changed. Add --yes to apply this plan.');
    if (!(await confirm('Apply this plan?'))) throw new Error('Nothing was changed.');
  }

  const progress = new ProgressLines();
  const results = await applyPlan(database, steps, {
    ...options,
    relay: relay?.client,
    progressStore: progressFiles(host),
    onProgress: ({ sent, total, batch }, { title }) =>
      progress.update(`${title}: sent ${formatCount(sent)} of ${counted(total, 'queued record')}.`, batch),
    onResult: (result) => {
      progress.stop();
      print(resultLines(result));
    },
  }).finally(() => progress.stop());
  const left = results.filter(({ outcome }) => outcome !== 'done');
  if (left.length > 0)
    throw new Error(`${left.length} of ${counted(work.length, 'step')} did not finish. ${nextStep(left, options)}`);
}

function nextStep(results: readonly Result[], { dropQueued }: ApplyOptions): string {
  const leftovers = results.flatMap((result) => result.leftovers);
  const needsDrop = !dropQueued && !leftovers.every(isUndelivered);
  const again = `Run the same command again${needsDrop ? ' with --drop-queued' : ''}`;
  return leftovers.some(isUndelivered)
    ? `${again} once the receiver takes the records, or give them up by their row ids with --drop-undelivered.`
    : `${again}.`;
}

export function addApplyCommand(program: Command): void {
  addConnectionOptions(program.command('apply').description("make a database's webhooks match a file"))
    .argument('<file>', 'the file of webhooks, or - for standard input')
    .addOption(encodingOption())
    .addOption(relayOption())
    .option('--dry-run', 'check the file and print the plan, but change nothing')
    .option('--yes', 'apply without asking')
    .option('--prune', 'delete the webhooks that the file does not have')
    .option('--drop-queued', 'allow throwing away queued changes and relayed events that can never be sent again')
    .addOption(rowIdsOption('--drop-undelivered <ids>', 'allow throwing away these rows if sending them fails'))
    .option('--same-table', "a changed webhook's former table was only renamed: send its queued records")
    .option('--no-same-table', 'it is another table, so its queued records cannot be sent')
    .action(runApply);
}
