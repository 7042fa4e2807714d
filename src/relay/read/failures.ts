import { hasKind, isOutage, type FileMakerError } from '../../filemaker/errors.ts';
import type { RelayContext } from '../jobs/job.ts';
import { waitAfter } from '../jobs/timings.ts';
import type { ReadProgress, StoredWebhook } from '../store/webhooks.ts';
import { SchemaMismatch } from './source.ts';

/** A read that fails fewer times than this in a row is not reported. */
const REPORT_AFTER = 3;
/** A batch that had to shrink is doubled after so many good reads. */
const GROW_AFTER = 8;

/** What one reader's failed reads mean: when to try again, how much to ask for, and what to report. */
export class ReadFailures {
  readonly #context: RelayContext;
  readonly #signal: AbortSignal;
  #failure: { count: number; retryAt: number; sweepsAsked: number } | undefined;
  #batchLimit = Infinity;
  #lastBatch = 1;
  #goodBatches = 0;

  constructor(context: RelayContext, signal: AbortSignal) {
    this.#context = context;
    this.#signal = signal;
  }

  /** A request for a sweep ends the wait, as when a field gets its old name back. */
  mustWait({ sweepsAsked }: StoredWebhook): boolean {
    const failure = this.#failure;
    return failure !== undefined && Date.now() < failure.retryAt && sweepsAsked <= failure.sweepsAsked;
  }

  batchSize(usual: number): number {
    return Math.min(usual, this.#batchLimit);
  }

  /** Runs the read of a batch, whose size decides that of later ones. */
  async readBatch<T>(size: number, read: () => Promise<T>): Promise<T> {
    this.#lastBatch = size;
    const result = await read();
    this.#lastBatch = 1;
    if (size >= this.#batchLimit && ++this.#goodBatches % GROW_AFTER === 0) this.#batchLimit *= 2;
    return result;
  }

  clear(): void {
    this.#failure = undefined;
  }

  /** Gives the trouble to report, if it is time to. */
  async note(error: FileMakerError, { sweepsAsked, reading }: StoredWebhook): Promise<ReadProgress['trouble']> {
    const { timings, sweepEveryMs } = this.#context;
    const held = error instanceof SchemaMismatch;
    const isLoginRefused = hasKind(error, 'credentials');
    const isOfServer = isLoginRefused || (await this.#isServerDown(error));
    const count = (this.#failure?.count ?? 0) + 1;
    const usualWait = held ? sweepEveryMs : Math.min(sweepEveryMs, waitAfter(timings.readRetries, count));
    this.#failure = isLoginRefused
      ? { count, retryAt: Date.now() + timings.loginRetry, sweepsAsked: Infinity }
      : { count, retryAt: Date.now() + usualWait, sweepsAsked };
    // A web server that gives up on a long read may cut it off, or answer 502.
    if (!isOfServer && this.#lastBatch > 1 && hasKind(error, 'timeout', 'too-large', 'unreachable', 'odata-off'))
      [this.#batchLimit, this.#goodBatches] = [Math.ceil(this.#lastBatch / 4), 0];
    this.#lastBatch = 1;

    if (!held && !isLoginRefused && count < REPORT_AFTER) return null;
    const cause = [held ? '' : 'The relay cannot read the table.', error.message, error.detail && `(${error.detail})`]
      .filter(Boolean)
      .join(' ');
    const kind = held ? 'schema' : isOfServer ? 'server' : 'reading';
    return { kind, cause, nextStep: error.advice, since: reading.trouble?.since ?? Date.now() };
  }

  /** The watcher alerts about a server only if it cannot list the webhooks, so that is the test here too. */
  async #isServerDown(error: FileMakerError): Promise<boolean> {
    if (!hasKind(error, 'unreachable', 'odata-off', 'closed', 'privilege', 'certificate')) return false;
    return this.#context.database.webhooks.list({ signal: this.#signal }).then(() => false, isOutage);
  }
}
