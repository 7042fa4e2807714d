import * as z from 'zod';
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, toFileMakerError } from '../../filemaker/errors.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { INVOKE_BATCH } from '../edit/carry-over.ts';
import { diagnose } from '../health/diagnose.ts';
import { dottedProblems } from '../check/dotted-names.ts';
import { invokeWebhook, type InvokeReport } from './invoke.ts';
import { inBatches } from '../records/row-ids.ts';
import { andFilters, scanRowIds, classifyRows } from '../records/rows.ts';

/** All that a resend needs to go on. It is kept in the browser, so it holds no secret. */
export const resendJobSchema = z.object({
  version: z.literal(1),
  /** Narrows the webhook's own filter. */
  filter: z.string(),
  required: z.number(),
  sent: z.number(),
  /** The rows of the batch that stopped it; they are the first to be tried on resuming. */
  failed: z.number(),
  /** Every matching row up to this id has been sent. */
  lastRowId: z.number(),
});
export type ResendJob = z.infer<typeof resendJobSchema>;

export interface ResendEnd {
  outcome: 'done' | 'cancelled' | 'stopped';
  job: ResendJob;
  error?: FileMakerError;
}

export async function planResend(
  database: Database,
  webhook: Webhook,
  filter: string,
  signal?: AbortSignal,
): Promise<ResendJob> {
  const [problem] = await dottedProblems(database, webhook, signal);
  if (problem) throw new FileMakerError('input', { message: problem.message, advice: 'Edit the webhook first.' });
  const required = await database.records.count(webhook.table, andFilters(webhook.filter, filter), { signal });
  return { version: 1, filter, required, sent: 0, failed: 0, lastRowId: 0 };
}

function failureOf(report: Exclude<InvokeReport, { outcome: 'delivered' }>): FileMakerError {
  if (report.outcome !== 'queued') return report.error;
  const { cause, nextStep } = report.blocker ? diagnose(report.blocker) : {};
  return new FileMakerError('receiver', {
    message: cause ?? 'FileMaker queued the records but is not delivering them.',
    advice: nextStep ?? 'Look at the webhook’s queue.',
    detail: report.blocker?.errorMessage,
  });
}

/** Sends the rest of a job in batches, and stops at the first that is not delivered. It never throws. */
export async function runResend(
  database: Database,
  webhook: Webhook,
  start: ResendJob,
  { signal, onProgress }: { signal?: AbortSignal; onProgress?: (job: ResendJob) => void } = {},
): Promise<ResendEnd> {
  let job = { ...start, failed: 0 };
  const found = { table: webhook.table, filter: andFilters(webhook.filter, job.filter) };
  try {
    for await (const page of scanRowIds(database, found, { after: job.lastRowId, pageSize: 2000, signal })) {
      for (const planned of inBatches(page, INVOKE_BATCH)) {
        const { report, batch } = await sendBatch(database, webhook, found, planned, signal);
        if (report.outcome !== 'delivered') {
          const error = failureOf(report);
          if (error.kind !== 'cancelled') job = { ...job, failed: batch.length };
          throw error;
        }
        const sent = job.sent + batch.length;
        job = { ...job, sent, required: Math.max(job.required, sent), lastRowId: planned.at(-1) ?? job.lastRowId };
        onProgress?.(job);
      }
    }
    return { outcome: 'done', job: { ...job, required: job.sent } };
  } catch (error) {
    return hasKind(error, 'cancelled')
      ? { outcome: 'cancelled', job }
      : { outcome: 'stopped', job, error: toFileMakerError(error) };
  }
}

/** A server may refuse a whole batch for one row that was deleted since the scan, so the rest go again without it. */
async function sendBatch(
  database: Database,
  webhook: Webhook,
  found: Pick<Webhook, 'table' | 'filter'>,
  batch: number[],
  signal: AbortSignal | undefined,
): Promise<{ report: InvokeReport; batch: number[] }> {
  if (batch.length === 0) return { report: { outcome: 'delivered' }, batch };
  const report = await invokeWebhook(database, webhook, batch, { patienceMs: 120_000, signal });
  if (report.outcome !== 'failed' || report.error.kind === 'receiver') return { report, batch };
  const { matching } = await classifyRows(database, found, batch, signal);
  return matching.length < batch.length ? sendBatch(database, webhook, found, matching, signal) : { report, batch };
}
