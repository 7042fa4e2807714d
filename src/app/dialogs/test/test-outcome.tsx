import type { ReactNode } from 'react';
import type { InboxResult, InboxTest } from '../../../webhooks/inbox/test-in-inbox.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { InvokeOutcome } from '../../parts/webhook/invoke-outcome.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { DeliveryView } from '../../parts/inbox/delivery-view.tsx';

/** A busy table can fire the copy many times. */
const MOST_SHOWN = 3;

export function TestOutcome({ test, inboxUrl }: { test: InboxTest; inboxUrl: string }): ReactNode {
  const { caught, error, leftBehind } = test;
  return (
    <>
      <ErrorNotice error={error} />
      {caught && <Arrival {...caught} />}
      <ErrorNotice error={leftBehind} />
      {caught?.deliveries.slice(0, MOST_SHOWN).map((delivery) => (
        <DeliveryView key={delivery.id} delivery={delivery} inboxUrl={inboxUrl} />
      ))}
      {!leftBehind && <p className="text-xs text-ink-soft">No temporary copy is left on the server.</p>}
    </>
  );
}

function Arrival({ report, deliveries: { length } }: InboxResult): ReactNode {
  // What arrived may be a real change, or was answered with an error, so it must not hide a failed Invoke.
  if (length > 0 && report.outcome === 'delivered') {
    return (
      <Notice tone="ok" title={`The inbox received ${counted(length, 'delivery', 'deliveries')}.`}>
        {length > 1 && 'Real changes made meanwhile arrive too. The Inbox page lists them all.'}
      </Notice>
    );
  }
  if (report.outcome === 'unknown') return <ErrorNotice error={report.error} />;
  if (report.outcome === 'delivered') {
    return (
      <Notice tone="warn" title="FileMaker reported no error, but nothing arrived.">
        It may have skipped records that do not exist or do not match the filter.
      </Notice>
    );
  }
  if (report.outcome === 'queued' && !report.blocker) {
    return <Notice tone="warn" title="FileMaker queued the records, and did not send them in time." />;
  }
  return <InvokeOutcome report={report} isUncertain={false} />;
}
