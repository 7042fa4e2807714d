import { clsx } from 'clsx';
import { memo, useMemo, useState, type ReactNode } from 'react';
import { summarize } from '../../../webhooks/inbox/delivery.ts';
import type { Delivery, InboxState } from '../../../webhooks/server-api/local-api.ts';
import { Badge } from '../../ui/badge.tsx';
import { DeliveryView, KindBadge } from '../../parts/inbox/delivery-view.tsx';

/** Shows the newest delivery until the user picks one. */
export function DeliveryList({ inbox: { deliveries, url } }: { inbox: InboxState }): ReactNode {
  const [pickedId, pick] = useState<number>();
  const shown = deliveries.find(({ id }) => id === pickedId) ?? deliveries[0];
  return (
    <div className="grid items-start gap-4 xl:grid-cols-[24rem_minmax(0,1fr)]">
      <ul aria-label="Deliveries" className="card max-h-60 min-w-0 divide-y overflow-y-auto xl:max-h-[70vh]">
        {deliveries.map((delivery) => (
          <Row key={delivery.id} delivery={delivery} isShown={delivery === shown} onPick={pick} />
        ))}
      </ul>
      {shown && (
        // A new delivery must not replace the one that the user has begun to work with.
        <section aria-label="Delivery" className="min-w-0" onFocusCapture={() => pick(shown.id)}>
          <DeliveryView key={shown.id} delivery={shown} inboxUrl={url} />
        </section>
      )}
    </div>
  );
}

interface RowProps {
  delivery: Delivery;
  isShown: boolean;
  onPick: (id: number) => void;
}

const Row = memo(function Row({ delivery, isShown, onPick }: RowProps): ReactNode {
  const { kind, text, sender } = useMemo(() => summarize(delivery), [delivery]);
  const { id, receivedAt, status } = delivery;
  return (
    <li>
      <button
        type="button"
        aria-current={isShown}
        className={clsx(
          'grid w-full cursor-pointer grid-cols-[minmax(0,1fr)_auto] gap-x-3 gap-y-1 border-l-2 px-3 py-2 text-left -outline-offset-2',
          isShown ? 'border-accent bg-canvas' : 'border-transparent hover:bg-canvas',
        )}
        onClick={() => onPick(id)}
      >
        <span className="truncate font-medium">{text}</span>
        <time dateTime={receivedAt} title={receivedAt} className="text-right text-xs/5 text-ink-soft tabular-nums">
          {new Date(receivedAt).toLocaleTimeString()}
        </time>
        <span className="flex min-w-0 items-center gap-2">
          <KindBadge kind={kind} />
          <span className="truncate text-xs text-ink-soft">{sender}</span>
        </span>
        <span className="text-right">
          <Badge tone={status >= 200 && status < 300 ? 'ok' : 'danger'} title="The inbox’s answer">
            {status || 'Hung up'}
          </Badge>
        </span>
      </button>
    </li>
  );
});
