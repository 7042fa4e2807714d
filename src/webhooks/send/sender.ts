import type { Database } from '../../filemaker/client.ts';
import { hasKind, type FileMakerError } from '../../filemaker/errors.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { classifyRows } from '../records/classify.ts';
import { BatchSize } from './batch-size.ts';
import { failureOf, receiverStatus, type SendFailure } from './failure.ts';
import { invokeWebhook } from './invoke.ts';

/** What became of some rows. `refused` rows failed alone, while the receiver took others. */
export type Settled =
  | { fate: 'sent'; rowIds: number[]; mayBeQueued: boolean }
  | { fate: 'deleted'; rowIds: number[] }
  | { fate: 'refused'; rowIds: number[]; error: FileMakerError };

export interface SenderOptions {
  onSettled: (settled: Settled) => void;
  /** Called before each Invoke, with the number of rows in it. */
  onBatch?: (rows: number) => void;
  /**
   * A server that queues an Invoke retries a failed batch for ever, and nothing passes it. This may give an identical
   * webhook with an empty queue to go on with. Without one, the sender stops there.
   */
  unblock?: (blocked: Webhook, batch: readonly number[], failure: SendFailure) => Promise<Webhook | undefined>;
  /** While the server delivers nothing at all, counts rows as sent once they are in the webhook's queue. */
  mayLeaveQueued?: boolean;
  largestBatch?: number;
  signal?: AbortSignal;
  now?: () => number;
}

/** Why sending stopped, and the rows that were tried in vain since the last that passed. */
export interface Stop extends Pick<SendFailure, 'error' | 'isBlocked'> {
  rowIds: number[];
}

/** How long a batch may wait in the queue without an error. An Invoke that delivers at once gets as long. */
const PATIENCE_MS = 300_000;
/** Where in the remaining rows to look for one that passes. Bad records often lie side by side, so these are spread. */
const PROBE_PLACES = [0, 1, 0.5, 0.25];

/**
 * Sends rows through a webhook, for an edit and a resend alike. A batch that fails is halved until it passes, or until
 * the record at fault is found and set aside. A receiver that takes nothing costs at most seven calls.
 */
export class Sender {
  readonly #database: Database;
  readonly #options: SenderOptions;
  readonly #size: BatchSize;
  #webhook: Webhook;
  /** The last row that the receiver took. */
  #goodRow: number | undefined;
  #leavesQueued = false;

  constructor(database: Database, webhook: Webhook, options: SenderOptions) {
    this.#database = database;
    this.#webhook = webhook;
    this.#options = options;
    this.#size = new BatchSize(options.largestBatch);
  }

  /**
   * Settles every row, or says why it stopped. It throws when FileMaker itself fails, and when cancelled.
   * `sentEarlier` is a row that an earlier try delivered, for when mostly refused rows are left.
   */
  async send(rowIds: readonly number[], sentEarlier?: number): Promise<Stop | undefined> {
    const pending = [...rowIds];
    /** Rows that failed alone. Whether that is their fault shows only when another row passes. */
    let suspects: number[] = [];
    let failedInARow: number[][] = [];
    let failure: SendFailure | undefined;
    const stop = ({ error, isBlocked }: SendFailure): Stop => ({
      error,
      isBlocked,
      rowIds: [...new Set(failedInARow.flat())],
    });

    while (pending.length > 0) {
      const isProbe = suspects.length > 0 || failedInARow.length >= 2;
      const place = Math.floor((PROBE_PLACES[suspects.length] ?? 0) * (pending.length - 1));
      const batch = pending.splice(place, isProbe ? 1 : this.#size.rows);
      const outcome = await this.#sendExisting(batch);
      // A batch whose records had all been deleted says nothing about the receiver.
      if (batch.length > 0) failure = outcome;
      else if (pending.length > 0 || suspects.length === 0) continue;

      if (failure) {
        failedInARow.push(batch);
        if (!failure.mayDependOnRows) return stop(failure);
        if (batch.length > 1) {
          this.#size.failed(batch.length);
          pending.unshift(...batch);
          continue;
        }
        suspects.push(...batch);
        if (suspects.length < PROBE_PLACES.length && pending.length > 0) continue;
        if (pending.length > 0) this.#goodRow ??= sentEarlier;
        if (!(await this.#isReceiverUp(failure, pending.length === 0))) return stop(failure);
      }

      // The receiver takes rows. A second try tells a record that it refuses from a moment's trouble.
      for (const rowId of suspects) {
        const again = await this.#sendExisting([rowId]);
        if (!again) continue;
        if (!again.mayDependOnRows) return { ...stop(again), rowIds: [rowId] };
        this.#options.onSettled({ fate: 'refused', rowIds: [rowId], error: again.error });
        this.#size.forgetLimit();
      }
      suspects = [];
      failedInARow = [];
    }
    return undefined;
  }

  /** With no other row left to try, a row that passed before is sent once more. */
  async #isReceiverUp({ error }: SendFailure, isLastRow: boolean): Promise<boolean> {
    if (this.#goodRow === undefined) return false;
    // An answer that blames the request is proof enough for the last rows, and spares the receiver a duplicate.
    if (isLastRow && (receiverStatus(error) ?? 500) < 500) return true;
    return (await this.#invoke([this.#goodRow])) === undefined;
  }

  /** A server may refuse a whole batch for one record deleted meanwhile. Those are taken out of `batch`. */
  async #sendExisting(batch: number[]): Promise<SendFailure | undefined> {
    const { onSettled, signal } = this.#options;
    while (batch.length > 0) {
      const failure = await this.#invoke(batch);
      if (!failure) {
        this.#goodRow = batch.at(-1);
        onSettled({ fate: 'sent', rowIds: [...batch], mayBeQueued: this.#leavesQueued });
        return undefined;
      }
      const { error, mayDependOnRows } = failure;
      if (!mayDependOnRows || !hasKind(error, 'no-record', 'server') || receiverStatus(error)) return failure;
      const anyRecord = { table: this.#webhook.table, filter: '' };
      const { matching, missing } = await classifyRows(this.#database, anyRecord, batch, signal);
      if (missing.length === 0) return failure;
      onSettled({ fate: 'deleted', rowIds: missing });
      batch.splice(0, batch.length, ...matching);
    }
    return undefined;
  }

  async #invoke(batch: readonly number[]): Promise<SendFailure | undefined> {
    const { onBatch, unblock, mayLeaveQueued, signal, now = Date.now } = this.#options;
    onBatch?.(batch.length);
    const startedAt = now();
    const patienceMs = this.#leavesQueued ? 0 : PATIENCE_MS;
    const report = await invokeWebhook(this.#database, this.#webhook, batch, { patienceMs, signal });
    if (report.outcome === 'queued' && !report.blocker) {
      if (mayLeaveQueued && report.isProcessorOff) this.#leavesQueued = true;
      if (this.#leavesQueued) return undefined;
    }
    if (report.outcome === 'delivered') {
      this.#size.passed(batch.length, now() - startedAt);
      return undefined;
    }
    const failure = failureOf(report, batch.length);
    if (report.outcome !== 'queued' || !report.blocker) return failure;
    const cleared = await unblock?.(this.#webhook, batch, failure);
    this.#webhook = cleared ?? this.#webhook;
    // The advice for a blocked queue no longer holds once the batch is out of it.
    const advice = cleared
      ? 'The batch was taken out of the queue. The receiver’s log may say why it failed.'
      : `${failure.error.advice} The batch stays in the webhook’s queue and holds up all behind it.`;
    const error = failure.error.withMessage({ advice });
    return cleared ? { ...failure, error } : { error, mayDependOnRows: false, isBlocked: failure.mayDependOnRows };
  }
}
