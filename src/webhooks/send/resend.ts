import * as z from 'zod';
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, toFileMakerError } from '../../filemaker/errors.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { andFilters } from '../reading/scan.ts';
import { countRows, scanRowIds, type RowQuery } from '../records/rows.ts';
import { Sender, type SenderOptions, type Settled } from './sender.ts';

/** All that a resend needs to go on. It is kept in the browser, so it holds no secret. */
export const resendJobSchema = z.object({
  version: z.literal(1),
  /** Narrows the webhook's own filter. */
  filter: z.string(),
  required: z.number(),
  sent: z.number(),
  /** How many rows were tried in vain when it stopped. They are the first to be tried on resuming. */
  failed: z.number(),
  /** Every matching row up to this id has been sent or refused. */
  lastRowId: z.number(),
  /** The few rows above `lastRowId` that have been too. */
  ahead: z.array(z.number()).default([]),
  /** Rows that the receiver refused while it took others. */
  refused: z.array(z.number()).default([]),
});
export type ResendJob = z.infer<typeof resendJobSchema>;

export interface ResendEnd {
  /** `done` means that every row was tried. Some may be in the job's `refused`. */
  outcome: 'done' | 'cancelled' | 'stopped';
  job: ResendJob;
  /** Why it stopped. */
  error?: FileMakerError;
  /** Why the last refused row was refused. */
  refusal?: FileMakerError;
  /** The last batch blocks the webhook's queue, perhaps for its size or for one record. */
  isBlocked?: boolean;
}

interface ResendOptions extends Pick<SenderOptions, 'signal' | 'onBatch' | 'largestBatch' | 'now'> {
  onProgress?: (job: ResendJob) => void;
  /** Sends these rows, in ascending order, in place of all that match. */
  rowIds?: readonly number[];
  /** Takes back a batch that blocks the queue, and gives the webhook to go on with. */
  unblock?: (blocked: Webhook, batch: readonly number[]) => Promise<Webhook | undefined>;
}

const SCAN_PAGE = 2000;

function queryOf(webhook: Webhook, narrower: string): RowQuery {
  return { table: webhook.table, filter: andFilters(webhook.filter, narrower) };
}

/** Counts what a resend would send: the matching rows above `after`, or the given rows. */
export async function planResend(
  database: Database,
  webhook: Webhook,
  filter: string,
  { after = 0, rowIds, signal }: { after?: number } & Pick<ResendOptions, 'rowIds' | 'signal'> = {},
): Promise<ResendJob> {
  const required = rowIds?.length ?? (await countRows(database, queryOf(webhook, filter), { after, signal }));
  return { version: 1, filter, required, sent: 0, failed: 0, lastRowId: after, ahead: [], refused: [] };
}

/** Sends the rest of a job, and stops when the receiver takes nothing more. It never throws. */
export async function runResend(
  database: Database,
  webhook: Webhook,
  start: ResendJob,
  { onProgress, rowIds, unblock, ...options }: ResendOptions = {},
): Promise<ResendEnd> {
  let job = { ...start, failed: 0 };
  let refusal: FileMakerError | undefined;
  let page: readonly number[] = [];
  let position = 0;
  const ahead = new Set(job.ahead);

  const onSettled = (settled: Settled): void => {
    for (const id of settled.rowIds) ahead.add(id);
    while (ahead.has(page[position] ?? 0)) position++;
    const lastRowId = page[position - 1] ?? job.lastRowId;
    for (const id of ahead) if (id <= lastRowId) ahead.delete(id);
    if (settled.fate === 'refused') refusal = settled.error;
    const sent = job.sent + (settled.fate === 'sent' ? settled.rowIds.length : 0);
    const refused = settled.fate === 'refused' ? [...job.refused, ...settled.rowIds] : job.refused;
    const required = Math.max(job.required, sent + refused.length);
    job = { ...job, sent, refused, required, lastRowId, ahead: [...ahead] };
    onProgress?.(job);
  };
  const sender = new Sender(database, webhook, {
    ...options,
    onSettled,
    // A new webhook is of no use against a failure that any other rows would meet too.
    unblock: async (blocked, batch, { mayDependOnRows }) => (mayDependOnRows ? unblock?.(blocked, batch) : undefined),
  });
  const scan = { after: job.lastRowId, pageSize: SCAN_PAGE, signal: options.signal };
  try {
    for await (page of rowIds ? [rowIds] : scanRowIds(database, queryOf(webhook, job.filter), scan)) {
      position = 0;
      const stop = await sender.send(page.filter((id) => !ahead.has(id)));
      if (!stop) continue;
      const { error, isBlocked } = stop;
      return { outcome: 'stopped', job: { ...job, failed: stop.rowIds.length }, error, refusal, isBlocked };
    }
    return { outcome: 'done', job: { ...job, required: job.sent + job.refused.length }, refusal };
  } catch (error) {
    return hasKind(error, 'cancelled')
      ? { outcome: 'cancelled', job, refusal }
      : { outcome: 'stopped', job, error: toFileMakerError(error), refusal };
  }
}
