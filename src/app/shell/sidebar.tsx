import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import {
  Database as DatabaseIcon,
  Inbox,
  ListOrdered,
  LogOut,
  Stethoscope,
  Table2,
  Webhook,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, NavLink, useNavigate, useParams } from 'react-router';
import type { Database } from '../../filemaker/client.ts';
import { hasFailed } from '../../webhooks/health/health.ts';
import { queueDepth } from '../../webhooks/health/queue.ts';
import { formatCount } from '../../webhooks/text/format.ts';
import { databaseNamesQuery, webhooksQuery } from '../data/queries.ts';
import { historyOf } from '../data/history.ts';
import { paths } from '../data/paths.ts';
import { relayDepth, useRelay } from '../data/relay.ts';
import { useSession } from '../data/session.ts';
import { Badge } from '../ui/badge.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { Select } from '../ui/field.tsx';
import { useStore } from '../ui/store.ts';
import { PaletteButton } from './palette-button.tsx';

export function Sidebar(): ReactNode {
  const { client, login, isSandbox } = useSession();
  const { database } = useParams();
  const navigate = useNavigate();
  const names = useQuery(databaseNamesQuery(client)).data ?? [];
  const choices = [...new Set([...(database === undefined ? [] : [database]), ...names])]
    .sort()
    .map((name) => [name, name] as const);

  return (
    <header className="grid grid-cols-[minmax(0,1fr)_auto] gap-2 border-b bg-surface p-3 lg:sticky lg:top-0 lg:flex lg:h-dvh lg:flex-col lg:gap-3 lg:border-r lg:border-b-0">
      <Link to={paths.databases} className="flex min-w-0 items-center gap-2.5 rounded-md lg:p-1">
        <img src="icon.svg" alt="" className="size-8" />
        <span className="min-w-0">
          <span className="block leading-tight font-semibold">Webhook Manager</span>
          <span className="block truncate text-xs text-ink-soft">
            {isSandbox ? 'Sandbox' : (login.server ?? window.location.host)}
          </span>
        </span>
      </Link>
      <div className="flex items-center gap-1 lg:order-last lg:mt-auto lg:flex-col lg:items-stretch">
        <PaletteButton />
        <ButtonLink variant="quiet" icon={LogOut} className="px-2! lg:justify-start lg:gap-2.5" to={paths.signOut}>
          <span className="max-lg:sr-only">Sign out</span>
        </ButtonLink>
      </div>
      <Select
        label="Database"
        className="col-span-2 w-full font-medium"
        value={database ?? ''}
        options={database === undefined ? [['', 'Choose a database'], ...choices] : choices}
        onChange={(name) => void navigate(paths.webhooks(name))}
      />
      <nav aria-label="Sections" className="col-span-2 flex flex-wrap gap-0.5 lg:flex-col">
        {database !== undefined && (
          <>
            <Item to={paths.webhooks(database)} icon={Webhook} label="Webhooks" />
            <Item to={paths.queue(database)} icon={ListOrdered} label="Queue">
              <QueueBadge database={client.database(database)} />
            </Item>
            <Item to={paths.tables(database)} icon={Table2} label="Tables" />
            <Item to={paths.diagnostics(database)} icon={Stethoscope} label="Diagnostics" />
            <hr className="my-2 max-lg:hidden" />
          </>
        )}
        <Item to={paths.databases} icon={DatabaseIcon} label="Databases" />
        <Item to={paths.inbox} icon={Inbox} label="Inbox" />
      </nav>
    </header>
  );
}

function Item({
  to,
  icon: Icon,
  label,
  children,
}: {
  to: string;
  icon: LucideIcon;
  label: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <NavLink
      to={to}
      className={({ isActive }) =>
        clsx(
          'flex h-8 items-center gap-1.5 rounded-md px-2 font-medium lg:gap-2.5',
          isActive ? 'bg-accent-tint text-accent' : 'text-ink-soft hover:bg-muted hover:text-ink',
        )
      }
    >
      <Icon />
      <span className="flex-1">{label}</span>
      {children}
    </NavLink>
  );
}

function QueueBadge({ database }: { database: Database }): ReactNode {
  const webhooks = useQuery(webhooksQuery(database)).data?.webhooks ?? [];
  const { rows } = useRelay(database);
  const depth = queueDepth(webhooks) + relayDepth(rows);
  const isStalled = useStore(historyOf(database).stalled).length > 0;
  const isFailing =
    isStalled ||
    webhooks.some(({ queue }) => queue.some(hasFailed)) ||
    rows.some(({ findings }) => findings.length > 0);
  return depth > 0 && <Badge tone={isFailing ? 'danger' : 'neutral'}>{formatCount(depth)}</Badge>;
}
