import { setMaxListeners } from 'node:events';
import { storable } from '../../sql/text.ts';
import { Job, sendJob, type RelayContext } from '../jobs/job.ts';
import { sendHoldersAgain } from '../store/ledger.ts';
import * as outbox from '../store/outbox.ts';
import { getWebhook, updateWebhook, type StoredWebhook } from '../store/webhooks.ts';
import { waitAfter } from '../jobs/timings.ts';
import type { Destination, Outcome } from './destination.ts';
import { openDestination } from './destinations.ts';
import { ReceiverState } from './receiver-state.ts';

const EVENTS_PER_FETCH = 250;
/** Each retry's wait is stretched by up to this share, so that events which failed together do not return together. */
const JITTER = 0.2;
/** After so many failures, a newer event of the record is tried in an event's place even if the cause is unclear. */
const SUPERSEDE_AFTER = 3;

type Result = outbox.AttemptResult & { maySupersede: boolean; pauses: boolean };

/** Delivers one webhook's events: several records at once, and each record's events in their order. */
export class Sender extends Job {
  readonly #webhook: StoredWebhook;
  readonly #destination: Destination;
  readonly #parallel: number;
  readonly #receiver: ReceiverState;
  readonly #cancel = new AbortController();
  #queue: outbox.QueuedEvent[] = [];
  readonly #underWay = new Map<number, Promise<void>>();
  /** A record's next event is fetched only after the result of its last one is in the store. */
  #results: Result[] = [];
  #newestProbed = 0;
  #wasGone = false;

  constructor(context: RelayContext, webhook: StoredWebhook) {
    super(sendJob(webhook.id), context);
    this.#webhook = webhook;
    this.#destination = openDestination(context, webhook);
    this.#parallel = webhook.definition.parallel ?? this.#destination.parallel;
    this.#receiver = new ReceiverState(webhook.sending, context.timings);
    setMaxListeners(0, this.#cancel.signal);
  }

  protected async step(): Promise<void> {
    const { store, timings } = this.context;
    const { id, revision } = this.#webhook;
    await this.#saveResults();
    const webhook = await getWebhook(store, id);
    const { outage, notBefore } = this.#receiver.sending;
    const startedAt = Date.now();
    let wakeAt = startedAt + timings.poll;
    if (webhook.paused || webhook.revision !== revision || store.trouble || this.#wasGone) this.#queue = [];
    else if (startedAt < notBefore) wakeAt = Math.min(wakeAt, notBefore);
    else if (outage) {
      this.#queue = [];
      if (this.#underWay.size === 0 && this.#results.length === 0) await this.#probe();
    } else {
      if (this.#queue.length <= this.#parallel) {
        const taken = [...this.#underWay.keys(), ...[...this.#queue, ...this.#results].map(({ seq }) => seq)];
        const due = await outbox.dueEvents(store, id, taken, Math.max(EVENTS_PER_FETCH, this.#parallel));
        this.#queue = [...this.#queue, ...due];
        if (due.length === 0) wakeAt = Math.min(wakeAt, await outbox.nextDueAt(store, id, startedAt));
      }
      this.#sendQueued();
    }
    if (outage && this.#receiver.nextProbeAt > startedAt) wakeAt = Math.min(wakeAt, this.#receiver.nextProbeAt);
    await this.sleeper.sleep(wakeAt - Date.now());
  }

  protected override async finish(): Promise<void> {
    const timer = setTimeout(() => this.#cancel.abort(), this.context.timings.grace);
    await Promise.all(this.#underWay.values());
    clearTimeout(timer);
    await this.#destination.close?.();
    await this.#saveResults();
  }

  #maySend(): boolean {
    const isMine = !this.stopping.aborted && performance.now() < this.leaseEnds;
    return isMine && !this.#wasGone && Date.now() >= this.#receiver.sending.notBefore;
  }

  #sendQueued(): void {
    while (this.#underWay.size < this.#parallel && !this.#receiver.sending.outage && this.#maySend()) {
      const event = this.#queue.shift();
      if (!event) return;
      this.#underWay.set(event.seq, this.#send(event));
    }
  }

  /** Sends one event to a receiver that is down. Where it may only be picky, a new event gets its turn early. */
  async #probe(): Promise<void> {
    const { store, timings } = this.context;
    const receiver = this.#receiver;
    const isTime = Date.now() >= receiver.nextProbeAt;
    const mayBeEarly = receiver.answers && Date.now() >= receiver.lastProbeAt + waitAfter(timings.probes, 2);
    if (!isTime && !mayBeEarly) return;
    const newest = receiver.answers ? await outbox.probeEvent(store, this.#webhook.id, true) : undefined;
    const isNew = newest !== undefined && newest.seq > this.#newestProbed;
    const event = isNew ? newest : isTime ? await outbox.probeEvent(store, this.#webhook.id, false) : undefined;
    if (!event || !this.#maySend()) return;
    if (isNew) this.#newestProbed = event.seq;
    receiver.probes += 1;
    receiver.lastProbeAt = Date.now();
    this.#underWay.set(event.seq, this.#send(event));
  }

  async #send(event: outbox.QueuedEvent): Promise<void> {
    const at = Date.now();
    const outcome = await this.#destination.send(event, this.#cancel.signal);
    this.#underWay.delete(event.seq);
    if (outcome === 'deferred') return this.wake();
    // A delivery that we cut short is no failure of the receiver's. The event is sent again.
    if (this.#cancel.signal.aborted && outcome.result !== 'delivered') return;
    this.#receiver.note(event, outcome);
    this.#wasGone ||= outcome.result === 'gone';
    this.#results.push(this.#resultOf(event, outcome, at));
    this.#sendQueued();
    if (this.#queue.length <= this.#parallel || outcome.result !== 'delivered') this.wake();
  }

  #resultOf(event: outbox.QueuedEvent, outcome: Outcome, at: number): Result {
    const { retries, giveUpAfter } = this.context.timings;
    const { result, status, retryAfterMs = 0 } = outcome;
    const number = event.attempts + 1;
    const now = Date.now();
    const isLast =
      event.type === 'webhook.test' || (result !== 'gone' && now - (event.first_attempt_at ?? at) >= giveUpAfter);
    const state = result === 'delivered' ? 'delivered' : isLast ? 'failed' : 'pending';
    const wait = Math.max(retryAfterMs, waitAfter(retries, number) * (1 + Math.random() * JITTER));
    const keepsFailing = status !== null && !this.#receiver.sending.outage && number >= SUPERSEDE_AFTER;
    return {
      seq: event.seq,
      number,
      at,
      duration_ms: now - at,
      status,
      summary: storable(outcome.summary),
      request: storable(outcome.request),
      reply: storable(outcome.reply),
      state,
      due_at: state === 'pending' ? now + Math.round(wait) : now,
      maySupersede:
        state !== 'delivered' && (isLast || result === 'refused' || keepsFailing || this.#receiver.singlesOut(event)),
      pauses: result === 'gone',
    };
  }

  /** What cannot be saved stays here, and is saved by a later step. */
  async #saveResults(): Promise<void> {
    const receiver = this.#receiver;
    const results = [...this.#results];
    const { overdue } = receiver;
    if (results.length === 0 && overdue.length === 0) return;
    const unsaved = { ...receiver.unsaved };
    const failures = results.filter(({ maySupersede }) => maySupersede).map(({ seq }) => seq);
    const delivered = results.filter(({ state }) => state === 'delivered').map(({ seq }) => seq);
    const pauses = results.some((result) => result.pauses);
    [receiver.overdue, receiver.unsaved] = [[], {}];
    await this.change(
      this.#webhook.id,
      async (session, { id, sending, revision }) => {
        await outbox.recordAttempts(session, results);
        if (failures.length > 0) await outbox.supersedeFailures(session, failures);
        // Without a deletion to put them in order, a former holder's event can arrive after that of the present one.
        await sendHoldersAgain(session, id, await outbox.abandonedKeys(session, delivered));
        // After an edit, what the former destination answered says nothing about the new one.
        const isCurrent = revision === this.#webhook.revision;
        if (!isCurrent || overdue === 'all') await outbox.retryNow(session, id);
        else if (overdue.length > 0) await outbox.retryNow(session, id, overdue);
        if (isCurrent)
          await updateWebhook(session, id, {
            sending: JSON.stringify({ ...sending, ...unsaved }),
            ...(pauses && { paused: 'gone' }),
          });
      },
      { durable: false },
    ).catch((error: unknown) => {
      [receiver.overdue, receiver.unsaved] = ['all', { ...unsaved, ...receiver.unsaved }];
      throw error;
    });
    this.#results = this.#results.slice(results.length);
    if (pauses) this.#queue = [];
    this.#wasGone = this.#results.some((result) => result.pauses);
  }
}
