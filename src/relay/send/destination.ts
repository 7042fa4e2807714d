import type { QueuedEvent } from '../store/outbox.ts';

export interface Outcome {
  /**
   * `refused` is about this one event. `down` may be about the receiver as a whole, so several in a row begin an
   * outage. `gone` pauses the webhook.
   */
  result: 'delivered' | 'refused' | 'down' | 'gone';
  /** The HTTP status or the like. Null when there was no answer. */
  status: number | null;
  /** These three are shown to users, so they hold no secret. */
  summary: string;
  request: string;
  reply: string;
  retryAfterMs?: number;
  /** With `down`: every other event would certainly fail too, so the outage begins at once. */
  isOutage?: boolean;
}

/** Where one webhook's events go. */
export interface Destination {
  /** How many events may be under way at once, unless the user says otherwise. Never two of one record. */
  parallel: number;
  /**
   * Tells of a failure in its outcome, and never throws. The signal asks it to give up. `deferred` means that nothing
   * was tried, and that the event is offered again when the store says that it is due.
   */
  send(event: QueuedEvent, signal: AbortSignal): Promise<Outcome | 'deferred'>;
  close?(): Promise<void>;
}
