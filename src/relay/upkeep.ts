import { DoorbellKeeper } from './doorbell/keeper.ts';
import { Job, UPKEEP_JOB, type RelayContext } from './jobs/job.ts';
import { pruneEvents } from './store/history.ts';

const DAY = 86_400_000;

/** What one relay does for all webhooks: it keeps the doorbells, and prunes the history. */
export class Upkeep extends Job {
  readonly #doorbells: DoorbellKeeper;
  readonly #keepDays: number;
  #nextPruneAt = 0;

  constructor(context: RelayContext, options: { doorbellUrl: string | undefined; keepDays: number }) {
    super(UPKEEP_JOB, context);
    this.#doorbells = new DoorbellKeeper(context, options.doorbellUrl);
    this.#keepDays = options.keepDays;
  }

  protected async step(): Promise<void> {
    const { store, timings } = this.context;
    // Pruning comes first, since it can make room on a full disk.
    if (Date.now() >= this.#nextPruneAt) {
      const before = Math.floor(Date.now() - this.#keepDays * DAY);
      const pruned = await store.write((session) => pruneEvents(session, before), { durable: false });
      if (pruned === 0) this.#nextPruneAt = Date.now() + Math.min(timings.prune, this.#keepDays * DAY);
    }
    if (!store.trouble) await this.#doorbells.look(this.stopping);
    await this.sleeper.sleep(Math.min(timings.poll, this.#nextPruneAt - Date.now()));
  }
}
