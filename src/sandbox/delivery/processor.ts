import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { HostedFile } from '../data/hosted-file.ts';
import type { Entry, Webhook } from '../data/model.ts';
import { Fault, messageOf } from '../behaviour/fault.ts';
import { deliver } from './deliver.ts';
import { buildPayload } from './payload.ts';

const GIVEN_UP = 'FAILED';

interface Options {
  retryMs: number;
  deliveryMs: number;
  allowRemote: boolean;
  isEnabled: () => boolean;
  changed: () => void;
}

/** Works through each webhook's queue in order, so that an entry that fails holds up those behind it. */
export class Processor {
  readonly #options: Options;
  readonly #busy = new WeakSet<Webhook>();
  readonly #stop = new AbortController();

  constructor(options: Options) {
    this.#options = options;
    // Every failing webhook waits on this one signal.
    setMaxListeners(0, this.#stop.signal);
  }

  wake(file: HostedFile): void {
    for (const webhook of file.data.webhooks) {
      if (!this.#busy.has(webhook) && this.#next(file, webhook)) void this.#drain(file, webhook);
    }
  }

  send(file: HostedFile, webhook: Webhook, payload: string): Promise<void> {
    const { allowRemote } = this.#options;
    const { receiverErrors } = file.quirks;
    return deliver(webhook, payload, { allowRemote, receiverErrors, signal: this.#stop.signal });
  }

  stop(): void {
    this.#stop.abort();
  }

  #next(file: HostedFile, webhook: Webhook): Entry | undefined {
    const [entry] = webhook.queue;
    if (!entry || entry.status === GIVEN_UP || this.#stop.signal.aborted || !this.#options.isEnabled())
      return undefined;
    const { open, processorStatus, webhooks } = file.data;
    return open && processorStatus === 'ACTIVE' && !webhook.stalled && webhooks.includes(webhook) ? entry : undefined;
  }

  async #drain(file: HostedFile, webhook: Webhook): Promise<void> {
    const { retryMs, deliveryMs } = this.#options;
    this.#busy.add(webhook);
    if (deliveryMs > 0) await this.#pause(deliveryMs);
    for (let entry = this.#next(file, webhook); entry; entry = this.#next(file, webhook)) {
      if (await this.#attempt(file, webhook, entry)) {
        webhook.queue.shift();
        this.#options.changed();
        await nextTurn();
      } else {
        await this.#pause(retryMs);
      }
    }
    this.#busy.delete(webhook);
  }

  /** Ends early when the sandbox closes. */
  #pause(milliseconds: number): Promise<void> {
    return pause(milliseconds, undefined, { signal: this.#stop.signal }).catch(() => undefined);
  }

  /** Whether the entry can leave the queue. */
  async #attempt(file: HostedFile, webhook: Webhook, entry: Entry): Promise<boolean> {
    try {
      const payload = buildPayload(file, webhook, entry);
      if (payload !== undefined) await this.send(file, webhook, payload);
      return true;
    } catch (error) {
      if (this.#stop.signal.aborted) return false;
      entry.sendAttempts += 1;
      entry.lastErrorCode = error instanceof Fault ? error.code : -1;
      entry.lastErrorMessage = messageOf(error);
      if (webhook.maxFailedAttempts === 0 || entry.sendAttempts < webhook.maxFailedAttempts) return false;
      if (file.quirks.afterMaxAttempts === 'dropped') return true;
      entry.status = GIVEN_UP;
      return false;
    }
  }
}
