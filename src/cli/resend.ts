import type { Command } from 'commander';
import type { Database } from '../filemaker/client.ts';
import { refText, type Webhook } from '../filemaker/webhook.ts';
import { hasKey, titleOf } from '../webhooks/definition/identity.ts';
import { hidesOptions } from '../webhooks/definition/options.ts';
import { redactError, secretsOf } from '../webhooks/definition/redact.ts';
import { listWebhooks } from '../webhooks/edit/manage.ts';
import { takeBackBatch } from '../webhooks/edit/take-back.ts';
import { classifyRows } from '../webhooks/records/classify.ts';
import { formatRowIds } from '../webhooks/records/row-ids.ts';
import { LARGEST_BATCH } from '../webhooks/send/batch-size.ts';
import { planResend, runResend, type ResendEnd, type ResendJob } from '../webhooks/send/resend.ts';
import { counted, formatCount, quoteError } from '../webhooks/text/format.ts';
import { confirm } from './confirm.ts';
import { addConnectionOptions, targetOf } from './connection.ts';
import { describeFailure } from './failure.ts';
import { parsedOption } from './options.ts';
import { ProgressLines, rowIdsOption } from './sending.ts';
import { print, warn } from './terminal.ts';
import { untilStopped } from './until-stopped.ts';

interface ResendOptions {
  filter?: string;
  rows?: number[];
  after?: number;
  batchSize?: number;
  recreate?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

/** The name is not repeated in a message: someone may give the secret that their receiver takes as `X-Webhook-Key`. */
async function findWebhook(database: Database, name: string): Promise<Webhook> {
  const found = (await listWebhooks(database)).filter((each) => refText(each) === name || hasKey(each, name));
  const [webhook] = found;
  if (!webhook)
    throw new Error(`No webhook in ${database.name} has that key or id. \`fm-webhooks status\` lists them.`);
  if (found.length > 1)
    throw new Error(
      `That fits more than one webhook, with ids ${found.map(refText).join(', ')}. Give an id or a key that only one has.`,
    );
  return webhook;
}

/** Of the rows asked for, gives those that can be sent, and names the others. */
async function sendableRows(database: Database, webhook: Webhook, asked: number[]): Promise<number[]> {
  const { matching, missing, outside, unchecked } = await classifyRows(database, webhook, asked);
  if (missing.length > 0) print([`Not sent, as no record has the row id: ${formatRowIds(missing)}`]);
  if (outside.length > 0) print([`Not sent, as the webhook’s filter does not match: ${formatRowIds(outside)}`]);
  if (unchecked) warn(['The rows could not be checked against the webhook’s filter. FileMaker may skip some.']);
  return matching;
}

function recreateNote(webhook: Webhook): string {
  const options = hidesOptions(webhook)
    ? ' This server does not report advanced options, so any that are set are lost.'
    : '';
  return `If a batch blocks its queue, the webhook is created anew, and will belong to the account now signed in.${options}`;
}

function tally({ sent, required, lastRowId }: ResendJob): string {
  const position = lastRowId > 0 ? `, up to row id ${lastRowId}` : '';
  return `Sent ${formatCount(sent)} of ${counted(required, 'record')}${position}.`;
}

/** Prints how it ended, and throws unless every row was sent. */
function reportEnd(
  { outcome, job, error, refusal, isBlocked }: ResendEnd,
  webhook: Webhook,
  { recreate }: ResendOptions,
  leftOut: number,
): void {
  const describe = (failure: unknown): string => describeFailure(redactError(failure, secretsOf(webhook)));
  print([tally(job)]);
  if (job.refused.length > 0)
    print([`Refused by the receiver: ${formatRowIds(job.refused)}`, quoteError(refusal?.code, refusal?.detail)]);
  const retry = job.refused.length > 0 ? ' Try the refused ones again with --rows.' : '';
  if (outcome !== 'done') {
    const after = job.lastRowId > 0 ? ` with --after ${job.lastRowId}` : '';
    const unblock = isBlocked && !recreate ? ' Add --recreate to take the batch back and try smaller ones.' : '';
    const goOn = `To go on, run the same command${after}.${unblock}${retry}`;
    throw new Error(`Stopped. ${error ? `${describe(error)} ` : ''}${goOn}`);
  }
  const unsent = job.refused.length + leftOut;
  if (unsent > 0) throw new Error(`${counted(unsent, 'record was', 'records were')} not sent.${retry}`);
}

async function runResendCommand(name: string, options: ResendOptions, command: Command): Promise<void> {
  const { filter = '', after = 0 } = options;
  const database = await targetOf(command).open();
  const webhook = await findWebhook(database, name);
  const asked = options.rows?.filter((id) => id > after).sort((a, b) => a - b);
  const rowIds = asked && (await sendableRows(database, webhook, asked));
  let job = await planResend(database, webhook, filter, { after, rowIds });
  print([
    `${titleOf(webhook)} (id ${refText(webhook)}): ${counted(job.required, 'record')} of ${webhook.table} to send.`,
  ]);
  if (options.recreate) print([recreateNote(webhook)]);
  if (options.dryRun) return print(['Dry run: nothing was sent.']);
  if (job.required > 0 && !options.yes && process.stdin.isTTY && !(await confirm('Send them?')))
    throw new Error('Nothing was sent.');

  const stop = new AbortController();
  void untilStopped().then(() => stop.abort());
  const progress = new ProgressLines();
  let current = webhook;
  const recreate = async (blocked: Webhook, batch: readonly number[]): Promise<Webhook | undefined> => {
    const fresh = await takeBackBatch(database, blocked, batch);
    current = fresh ?? current;
    return fresh;
  };
  const end = await runResend(database, webhook, job, {
    unblock: options.recreate ? recreate : undefined,
    rowIds,
    largestBatch: options.batchSize,
    signal: stop.signal,
    onBatch: (rows) => progress.update(tally(job), rows),
    onProgress: (latest) => (job = latest),
  });
  progress.stop();
  if (current !== webhook) print([`The webhook was created anew, and now has id ${refText(current)}.`]);
  reportEnd(end, webhook, options, (asked?.length ?? 0) - (rowIds?.length ?? 0));
}

function parseFilterOption(text: string): string {
  if (text.trim() === '') throw new Error('The filter is empty. Leave it out to send every record.');
  return text;
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new Error(`Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`);
  };
}

export function addResendCommand(program: Command): void {
  addConnectionOptions(program.command('resend').description("send a table's records through a webhook again"))
    .argument('<webhook>', 'its key or id')
    .addOption(parsedOption('--filter <filter>', "narrow the webhook's own filter", parseFilterOption))
    .addOption(rowIdsOption('--rows <ids>', 'send only these row ids').conflicts('filter'))
    .addOption(parsedOption('--after <id>', 'go on after this row id', wholeNumber(0, Number.MAX_SAFE_INTEGER)))
    .addOption(parsedOption('--batch-size <n>', 'the most records in one delivery', wholeNumber(1, LARGEST_BATCH)))
    .option('--recreate', 'if a failed batch blocks the queue, create the webhook anew and go on')
    .option('--dry-run', 'count the records, but send nothing')
    .option('--yes', 'do not ask first, even on a terminal')
    .addHelpText(
      'after',
      '\nExits 0 when every record was sent, 1 when any was not, 2 for a mistake in the command line.',
    )
    .action(runResendCommand);
}
