import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Database } from '../../../filemaker/client.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { reasonOf } from '../../../webhooks/health/health.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { MaskedUrl } from '../../parts/webhook/masked-url.tsx';
import { formatCount } from '../../../webhooks/text/format.ts';
import type { Healths } from '../../data/use-health.ts';
import { paths } from '../../data/paths.ts';
import { Badge } from '../../ui/badge.tsx';
import type { Column } from '../../ui/data-table.tsx';
import { HealthBadge } from '../../parts/webhook/health-badge.tsx';

function subline(text: string | undefined, className = ''): ReactNode {
  return (
    text && (
      <div title={text} className={`truncate text-xs text-ink-soft ${className}`}>
        {text}
      </div>
    )
  );
}

export function webhookColumns(database: Database, health: Healths): Column<Webhook>[] {
  return [
    { header: 'Id', className: 'w-14 text-right text-ink-soft max-sm:hidden', cell: ({ id }) => id },
    {
      header: 'Webhook',
      cell: (webhook) => (
        <>
          <Link to={paths.webhook(database.name, webhook)} className="font-medium text-accent hover:underline">
            {titleOf(webhook)}
          </Link>{' '}
          {webhook.alt && (
            <Badge title="Listed only under this spelling of the file’s name">{database.webhooks.altName}</Badge>
          )}
          <MaskedUrl truncate url={webhook.url} owner={titleOf(webhook)} className="text-xs text-ink-soft" />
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
      className: 'w-26 md:w-[30%]',
      cell: (webhook) => (
        <>
          <HealthBadge state={health.of(webhook).state} />
          {subline(reasonOf(health.of(webhook)) ?? health.of(webhook).warnings[0], 'mt-0.5 max-md:hidden')}
        </>
      ),
    },
    {
      header: 'Queued',
      className: 'w-20 text-right max-sm:hidden',
      cell: ({ queue }) => (
        <span className={queue.length > 0 ? 'font-medium' : 'text-ink-soft'}>{formatCount(queue.length)}</span>
      ),
    },
  ];
}
