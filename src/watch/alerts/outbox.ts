import { messageOf, SendError, type Alert, type Target } from './alert.ts';

export interface OutboxOptions {
  /** What was still unsent when the watcher last stopped. */
  waiting?: Alert[];
  warn: (line: string) => void;
  /** Called when an alert has left the outbox. */
  onSent: () => void;
}

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 30_000;
const MOST_WAITING = 1000;

/** The alerts for one target. It tries each until the target takes it, and never holds up another target. */
export class Outbox {
  readonly target: Target;
  readonly counts = { sent: 0, failed: 0, dropped: 0 };
  readonly #options: OutboxOptions;
  readonly #abort = new AbortController();
  #waiting: Alert[];
  #sending: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #failedPasses = 0;
  #lastFailure = '';
  /** The target has asked for a pause, which a new alert must not cut short. */
  #isPaused = false;
  #isStopped = false;

  constructor(target: Target, options: OutboxOptions) {
    this.target = target;
    this.#options = options;
    this.#waiting = options.waiting ?? [];
  }

  get waiting(): readonly Alert[] {
    return this.#waiting;
  }

  /** Takes an alert. Nothing is sent before `flush`, so that the caller can store it first. */
  add(alert: Alert): void {
    // A target that was down hears how a problem began and how it stands, not each change in between.
    const stale = this.#waiting.filter(({ problemId }) => problemId === alert.problemId).slice(1);
    if (stale.length >= 2) this.#waiting = this.#waiting.filter((each) => !stale.includes(each));
    this.#waiting.push(alert);
    if (this.#waiting.length <= MOST_WAITING) return;
    this.#waiting.shift();
    if (this.counts.dropped++ === 0)
      this.#options.warn(`Too many alerts wait for ${this.target.label}: dropping the oldest.`);
  }

  /** Starts to send what is waiting. It resolves when each alert has had its try, and never rejects. */
  flush(): Promise<void> {
    if (this.#isPaused || this.#isStopped) return Promise.resolve();
    clearTimeout(this.#timer);
    return (this.#sending ??= this.#sendAll().finally(() => (this.#sending = undefined)));
  }

  /** Gives the alerts under way `graceMs` to arrive. */
  async stop(graceMs: number): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    const deadline = setTimeout(() => this.#abort.abort(), graceMs);
    await this.#sending;
    clearTimeout(deadline);
    this.#abort.abort();
  }

  async #sendAll(): Promise<void> {
    // Problems with an alert that was refused. Their later alerts wait behind it; those of other problems do not.
    const refused = new Set<string>();
    let retryAfterMs = 0;
    for (let alert; (alert = this.#waiting.find(({ problemId }) => !refused.has(problemId)));) {
      const failure = await this.#send(alert);
      if (!failure) continue;
      refused.add(alert.problemId);
      retryAfterMs = failure.retryAfterMs;
      if (!failure.isRefusal || retryAfterMs > 0) break;
    }
    if (refused.size > 0) return this.#retryLater(retryAfterMs);
    this.#failedPasses = 0;
    this.#lastFailure = '';
  }

  async #send(alert: Alert): Promise<SendError | undefined> {
    try {
      await this.target.send(alert, this.#abort.signal);
    } catch (error) {
      const failure = error instanceof SendError ? error : new SendError(messageOf(error));
      this.counts.failed++;
      if (failure.message !== this.#lastFailure && !this.#isStopped) {
        this.#options.warn(`Could not alert ${this.target.label}, and will try again: ${failure.message}`);
      }
      this.#lastFailure = failure.message;
      return failure;
    }
    this.#waiting = this.#waiting.filter((each) => each !== alert);
    this.counts.sent++;
    this.#options.onSent();
    return undefined;
  }

  #retryLater(retryAfterMs: number): void {
    if (this.#isStopped) return;
    const backOffMs = Math.min(FIRST_RETRY_MS * 2 ** this.#failedPasses++, LONGEST_RETRY_MS);
    this.#isPaused = retryAfterMs > 0;
    const retry = (): void => {
      this.#isPaused = false;
      void this.flush();
    };
    this.#timer = setTimeout(retry, Math.max(backOffMs, retryAfterMs));
  }
}
