import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Database } from '../../../filemaker/client.ts';
import { MaskedUrl } from '../../parts/webhook/masked-url.tsx';
import { formatCount } from '../../../webhooks/text/format.ts';
import { Badge } from '../../ui/badge.tsx';
import type { Column } from '../../ui/data-table.tsx';
import { DoorbellBadge, HealthBadge, RelayedBadge } from '../../parts/webhook/health-badge.tsx';
import type { ListedWebhook } from './listed-webhook.ts';

function subline(text: string | undefined, className = ''): ReactNode {
  return (
    text && (
      <div title={text} className={`truncate text-xs text-ink-soft ${className}`}>
        {text}
      </div>
    )
  );
}

export function webhookColumns(database: Database): Column<ListedWebhook>[] {
  return [
    { header: 'Id', className: 'w-14 text-right text-ink-soft max-sm:hidden', cell: ({ direct }) => direct?.id ?? '–' },
    {
      header: 'Webhook',
      cell: ({ kind, title, route, destination, direct }) => (
        <>
          <div className="flex items-center gap-1.5">
            <Link to={route} className="truncate font-medium text-accent hover:underline">
              {title}
            </Link>
            {kind === 'relayed' && <RelayedBadge />}
            {/* Its name says what it is, and a phone has no room for both. */}
            {kind === 'doorbell' && (
              <span className="flex max-sm:hidden">
                <DoorbellBadge />
              </span>
            )}
            {direct?.alt && (
              <Badge title="Listed only under this spelling of the file’s name">{database.webhooks.altName}</Badge>
            )}
          </div>
          <MaskedUrl truncate url={destination} owner={title} className="text-xs text-ink-soft" />
        </>
      ),
    },
    {
      header: 'Table',
      className: 'w-1/5 max-md:hidden',
      cell: ({ table, filter }) => (
        <>
          <code title={table}>{table}</code>
          {subline(filter, 'font-mono')}
        </>
      ),
    },
    {
      header: 'Health',
      className: 'w-26 max-sm:px-1.5 sm:w-28 md:w-[30%]',
      cell: ({ kind, state, reason }) => (
        <>
          <HealthBadge state={state} isRelayed={kind === 'relayed'} />
          {subline(reason, 'mt-0.5 max-md:hidden')}
        </>
      ),
    },
    {
      header: 'Queued',
      className: 'w-20 text-right max-sm:hidden',
      cell: ({ queued }) => <span className={queued > 0 ? 'font-medium' : 'text-ink-soft'}>{formatCount(queued)}</span>,
    },
  ];
}
