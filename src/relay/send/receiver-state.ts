import type { Sending } from '../../webhooks/relayed/api.ts';
import type { QueuedEvent } from '../store/outbox.ts';
import { waitAfter, type Timings } from '../jobs/timings.ts';
import type { Outcome } from './destination.ts';

/** So many different events must fail in a row before the receiver counts as down. */
const FAILURES_FOR_OUTAGE = 3;

/** What the answers so far say about the receiver: whether it is down, and when to probe it. */
export class ReceiverState {
  sending: Sending;
  /** Not yet in the store. */
  unsaved: Partial<Sending> = {};
  /** The events that need not wait for their retry, now that the receiver answers again. */
  overdue: 'all' | number[] = [];
  probes = 0;
  lastProbeAt = 0;
  /** Whether the failures are answers. Then the receiver may be up, and only picky. */
  answers = false;
  readonly #timings: Timings;
  /** The events that have failed since the last sign of life. */
  readonly #failed = new Set<number>();

  constructor(sending: Sending, timings: Timings) {
    this.sending = sending;
    this.#timings = timings;
    if (sending.outage) this.overdue = 'all';
  }

  get nextProbeAt(): number {
    return this.lastProbeAt + (this.lastProbeAt === 0 ? 0 : waitAfter(this.#timings.probes, this.probes + 1));
  }

  /** Whether the receiver has taken other events since this one first failed. */
  singlesOut({ first_attempt_at }: QueuedEvent): boolean {
    return (this.sending.lastDeliveredAt ?? 0) > (first_attempt_at ?? Infinity);
  }

  note(event: QueuedEvent, { result, status, summary, retryAfterMs, isOutage }: Outcome): void {
    const now = Date.now();
    const { outage, notBefore } = this.sending;
    if (result === 'delivered') this.#set({ lastDeliveredAt: now });
    if (result !== 'down') {
      if (outage) {
        this.#set({ outage: null });
        this.overdue = 'all';
      } else if (result === 'delivered' && this.overdue !== 'all') this.overdue.push(...this.#failed);
      this.#failed.clear();
      return;
    }
    this.answers = status !== null;
    if (retryAfterMs) this.#set({ notBefore: Math.max(notBefore, now + retryAfterMs) });
    if (outage) return this.#set({ outage: { since: outage.since, summary } });
    if (!this.singlesOut(event)) this.#failed.add(event.seq);
    if (!isOutage && this.#failed.size < FAILURES_FOR_OUTAGE) return;
    this.#set({ outage: { since: now, summary } });
    [this.probes, this.lastProbeAt] = [0, now];
  }

  #set(changes: Partial<Sending>): void {
    this.sending = { ...this.sending, ...changes };
    Object.assign(this.unsaved, changes);
  }
}
