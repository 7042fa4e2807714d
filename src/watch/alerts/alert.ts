import * as z from 'zod';

export const alertSchema = z.object({
  event: z.enum(['problem', 'recovered']),
  /** The alerts of one problem are sent in order. */
  problemId: z.string(),
  title: z.string(),
  lines: z.array(z.string()),
  database: z.string().nullable(),
  /** The webhook's name. */
  webhook: z.string().nullable(),
});
export type Alert = z.infer<typeof alertSchema>;

/** A failure to hand an alert to its target. The message holds no secret. */
export class SendError extends Error {
  /** The target answered, and may object to this alert alone. Otherwise it is down or busy, and would take none. */
  readonly isRefusal: boolean;
  /** How long the target asked to be left alone. */
  readonly retryAfterMs: number;

  constructor(message: string, { isRefusal = false, retryAfterMs = 0 } = {}) {
    super(message);
    this.isRefusal = isRefusal;
    this.retryAfterMs = retryAfterMs;
  }
}

/** Somewhere to send alerts. */
export interface Target {
  /** The same after a restart. It holds no secret. */
  id: string;
  /** For logs and metrics. It holds no secret. */
  label: string;
  /** Rejects with a `SendError`. */
  send: (alert: Alert, signal: AbortSignal) => Promise<void>;
}

export const SEND_TIMEOUT_MS = 15_000;

export function messageOf(error: unknown): string {
  // When every address of a name fails, Node's error has no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
