import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { RelayedWebhook } from '../../../webhooks/relayed/api.ts';
import { formatCount } from '../../../webhooks/text/format.ts';
import { formatMoment } from '../../parts/relay/time.ts';

export function Figures({
  webhook: { pending, pendingSince, failed, sending },
}: {
  webhook: RelayedWebhook;
}): ReactNode {
  const figures = [
    { label: 'Waiting', value: formatCount(pending) },
    { label: 'Oldest waiting', value: pendingSince ? formatMoment(pendingSince) : '–' },
    { label: 'Out of retries', value: formatCount(failed), isBad: failed > 0 },
    { label: 'Last delivery', value: sending.lastDeliveredAt ? formatMoment(sending.lastDeliveredAt) : 'None yet' },
  ];
  return (
    <dl className="card grid grid-cols-2 gap-px overflow-hidden bg-line md:grid-cols-4">
      {figures.map(({ label, value, isBad }) => (
        <div key={label} className="bg-surface px-3.5 py-2.5">
          <dt className="text-xs text-ink-soft">{label}</dt>
          <dd className={clsx('text-base/7 font-semibold tabular-nums', isBad && 'text-danger')}>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
