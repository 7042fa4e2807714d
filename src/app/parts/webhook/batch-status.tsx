import type { ReactNode } from 'react';
import { counted } from '../../../webhooks/text/format.ts';
import { useNow } from '../../ui/hooks.ts';

/** A call that is under way. Make a new one for each, so that its clock starts again. */
export interface Batch {
  rows: number;
  startedAt: number;
}

const LONG_SECONDS = 5;

/** Shows that a long call is being waited for, and that the page has not hung. */
export function BatchStatus({ batch: { rows, startedAt } }: { batch: Batch }): ReactNode {
  const now = useNow();
  const seconds = Math.floor((now - startedAt) / 1000);
  return (
    <p className="text-xs text-ink-soft tabular-nums">
      Sending a batch of {counted(rows, 'record')}.
      {seconds >= LONG_SECONDS && ` Waiting for the receiver, ${seconds} s so far.`}
    </p>
  );
}
