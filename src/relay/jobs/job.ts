import type { Database } from '../../filemaker/client.ts';
import { pause } from '../../filemaker/transport.ts';
import type { MirrorTarget } from '../../mirror/target.ts';
import { Refused } from '../store/refused.ts';
import { holdsLease } from '../store/leases.ts';
import type { Session, Store } from '../store/store.ts';
import { getWebhook, type StoredWebhook } from '../store/webhooks.ts';
import type { Timings } from './timings.ts';

/** What every part of a running relay shares. */
export interface RelayContext {
  store: Store;
  database: Database;
  /** By name. */
  mirrors: ReadonlyMap<string, MirrorTarget>;
  timings: Timings;
  sweepEveryMs: number;
  /** The name of this process in the leases. */
  instance: string;
  /** Aborted when the whole relay stops. */
  closing: AbortSignal;
  log: (line: string) => void;
  /** Ends the job's sleep, if this relay runs it. Another relay notices at its next poll. */
  wake: (job: string) => void;
}

export const readJob = (webhookId: number): string => `read:${webhookId}`;
export const sendJob = (webhookId: number): string => `send:${webhookId}`;
export const UPKEEP_JOB = 'upkeep';
export const SUPERVISOR_JOB = 'supervisor';

/** A sleep that can be cut short. A wake-up that comes early is kept for the next sleep, so none is missed. */
export class Sleeper {
  #woken = false;
  #end: (() => void) | undefined;

  wake(): void {
    this.#woken = true;
    this.#end?.();
  }

  async sleep(milliseconds: number): Promise<void> {
    await new Promise<void>((resolve) => {
      // Even with no wait this gives way to sockets, which SQLite's calls never do.
      const end = (): void => {
        clearTimeout(timer);
        this.#end = undefined;
        setImmediate(resolve);
      };
      const timer = setTimeout(end, Math.min(Math.max(milliseconds, 0), 2 ** 30));
      if (this.#woken || milliseconds <= 0) end();
      else this.#end = end;
    });
    this.#woken = false;
  }
}

/** Work that runs on one relay at a time, until it is stopped. */
export abstract class Job {
  readonly name: string;
  protected readonly context: RelayContext;
  protected readonly sleeper = new Sleeper();
  readonly #stop = new AbortController();
  /** Asks the job to finish. */
  protected readonly stopping = this.#stop.signal;
  /** By `performance.now()`: from then on another relay may have taken the job over. */
  leaseEnds = Infinity;
  #running: Promise<void> | undefined;

  constructor(name: string, context: RelayContext) {
    this.name = name;
    this.context = context;
  }

  /** One step of the work, including its sleep. */
  protected abstract step(): Promise<void>;

  /** Runs once, after the last step. */
  protected async finish(): Promise<void> {}

  start(): void {
    this.#running = this.#run();
  }

  wake(): void {
    this.sleeper.wake();
  }

  async stop(): Promise<void> {
    this.#stop.abort();
    this.wake();
    await this.#running;
  }

  /** A transaction on a webhook, which is refused if the job has passed to another relay. */
  protected change<T>(
    webhookId: number,
    work: (session: Session, webhook: StoredWebhook) => Promise<T>,
    options?: { durable: boolean },
  ): Promise<T> {
    const { store, instance } = this.context;
    return store.write(async (session) => {
      const webhook = await getWebhook(session, webhookId, 'lock');
      if (store.engine === 'postgres' && !(await holdsLease(session, instance, this.name)))
        throw new Refused(409, 'Another relay has taken over.');
      return work(session, webhook);
    }, options);
  }

  async #run(): Promise<void> {
    const { store, timings } = this.context;
    // A refusal means that the job is about to be stopped. Each job handles FileMaker's failures, which leaves the store's.
    const note = (error: unknown): void => {
      if (!(error instanceof Refused) && !this.stopping.aborted) store.failed(error);
    };
    while (!this.stopping.aborted) {
      await this.step().catch(async (error: unknown) => {
        note(error);
        await pause(timings.poll);
      });
    }
    await this.finish().catch(note);
  }
}
