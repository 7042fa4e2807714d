import type { RelayContext } from '../jobs/job.ts';
import { getWebhook, updateWebhook, type StoredWebhook } from '../store/webhooks.ts';

/**
 * Keeps a script from being started beside a run whose end nobody saw. FileMaker goes on with a script when the caller
 * is gone, and cannot be asked about it. So the next call waits for twice as long as the script is known to take.
 */
export class ScriptRuns {
  readonly #context: RelayContext;
  readonly #webhookId: number;
  /** The calls that wait for their reply. */
  readonly #underWay = new Set<{ startedAt: number }>();
  #longestMs = 0;
  #saved: number;
  #saving = Promise.resolve();
  /** Until then, a run whose reply was lost may still be going on. */
  lostUntil: number;

  constructor(context: RelayContext, { id, sending }: StoredWebhook) {
    this.#context = context;
    this.#webhookId = id;
    this.#saved = this.lostUntil = sending.scriptBusyUntil ?? 0;
  }

  /** `isLost` tells the failures after which the script may be running. */
  async track<T>(call: () => Promise<T>, isLost: (error: unknown) => boolean): Promise<T> {
    const run = { startedAt: Date.now() };
    this.#underWay.add(run);
    // A long run is noted in the store, for the relay that takes over if this one is killed.
    const timer = setInterval(() => void this.#save(), this.#context.timings.poll * 2);
    try {
      const result = await call();
      this.#longestMs = Math.max(this.#longestMs, Date.now() - run.startedAt);
      return result;
    } catch (error) {
      if (isLost(error)) this.lostUntil = Math.max(this.lostUntil, this.#likelyOverAt(run));
      throw error;
    } finally {
      clearInterval(timer);
      this.#underWay.delete(run);
      if (Math.max(this.#saved, this.lostUntil) > Date.now()) await this.#save();
    }
  }

  #likelyOverAt({ startedAt }: { startedAt: number }): number {
    const { lostScriptWait, scriptTimeout } = this.#context.timings;
    const now = Date.now();
    return now + Math.min(Math.max(lostScriptWait, 2 * (now - startedAt), 2 * this.#longestMs), scriptTimeout);
  }

  #save(): Promise<void> {
    const scriptBusyUntil = Math.max(this.lostUntil, ...[...this.#underWay].map((run) => this.#likelyOverAt(run)));
    this.#saved = scriptBusyUntil;
    const write = (): Promise<void> =>
      this.#context.store.write(
        async (session) => {
          const { id, sending } = await getWebhook(session, this.#webhookId, 'lock');
          await updateWebhook(session, id, { sending: JSON.stringify({ ...sending, scriptBusyUntil }) });
        },
        { durable: false },
      );
    // The store reports its own failures, and a webhook that was deleted needs no note.
    return (this.#saving = this.#saving.then(write).catch(() => undefined));
  }
}
