import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { FindingNotices } from '../../dialogs/relay/finding-notices.tsx';
import { RelayNotices } from '../../parts/relay/relay-notices.tsx';
import { formatMoment } from '../../parts/relay/time.ts';
import { allStates, HealthBadge, RelayedBadge } from '../../parts/webhook/health-badge.tsx';
import { ButtonLink } from '../../ui/button.tsx';

export function RelayedQueues({ rows }: { rows: readonly RelayedRow[] }): ReactNode {
  return (
    <>
      <RelayNotices />
      {rows
        .toSorted((a, b) => allStates.indexOf(a.state) - allStates.indexOf(b.state))
        .map((row) => (
          <RelayedQueue key={row.key} row={row} />
        ))}
    </>
  );
}

function RelayedQueue({ row }: { row: RelayedRow }): ReactNode {
  const { name } = useDatabase();
  const { key, title, state, webhook } = row;
  const { pending, pendingSince, failed, definition } = webhook;
  return (
    <section aria-label={`${title}, relayed as ${key}`} className="space-y-2.5 pt-3">
      <div className="flex flex-wrap items-center gap-x-2.5">
        <h2 className="font-semibold wrap-anywhere">
          <Link to={paths.relayed(name, key)} className="hover:underline">
            {title}
          </Link>
        </h2>
        <HealthBadge state={state} isRelayed />
        <RelayedBadge />
        <span className="text-ink-soft wrap-anywhere">{definition.table}</span>
      </div>
      <FindingNotices row={row} />
      {row.queued > 0 && (
        <div className="card flex flex-wrap items-center justify-between gap-2 px-3.5 py-2">
          <p>
            {[
              pending > 0 && `${counted(pending, 'event')} waiting since ${formatMoment(pendingSince ?? 0)}`,
              failed > 0 && `${formatCount(failed)} out of retries`,
            ]
              .filter(Boolean)
              .join(' · ')}
          </p>
          <ButtonLink small to={paths.relayed(name, key, { state: pending > 0 ? 'pending' : 'failed' })}>
            Show in the history
          </ButtonLink>
        </div>
      )}
    </section>
  );
}
