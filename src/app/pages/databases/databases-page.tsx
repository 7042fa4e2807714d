import { useQuery } from '@tanstack/react-query';
import { CircleOff, Database as DatabaseIcon, KeyRound, RotateCw, TriangleAlert } from 'lucide-react';
import { lazy, Suspense, type ReactNode } from 'react';
import { Link } from 'react-router';
import { matcherFor } from '../../../filemaker/search-text.ts';
import type { Database } from '../../../filemaker/client.ts';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import type { WebhookList } from '../../../filemaker/webhook.ts';
import { isProcessorActive } from '../../../webhooks/health/health.ts';
import { queueDepth } from '../../../webhooks/health/queue.ts';
import { formatCount } from '../../../webhooks/text/format.ts';
import { databaseNamesQuery, refreshDatabase, webhooksQuery } from '../../data/queries.ts';
import { historyOf } from '../../data/history.ts';
import { isRelayRefusal, relayDepth, usePolledRelay, useRelay, type Relay } from '../../data/relay.ts';
import { useHealth } from '../../data/use-health.ts';
import { isLoginRefused, usePolledWebhooks } from '../../data/use-polled-webhooks.ts';
import { paths } from '../../data/paths.ts';
import { LoginRequest } from '../../parts/login/login-request.tsx';
import { useSession } from '../../data/session.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { SearchBox } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { useStore } from '../../ui/store.ts';
import { allStates, HealthBadge } from '../../parts/webhook/health-badge.tsx';

const NotifyButton = lazy(async () => ({
  default: (await import('../../parts/queue/notify-button.tsx')).NotifyButton,
}));

/** A server may hold a hundred files, so they are polled less often than an open one. */
const POLL_MS = 30_000;

const COLUMNS: Column<Database>[] = [
  {
    header: 'Database',
    className: 'w-2/5 md:w-1/3',
    cell: ({ name }) => (
      <Link to={paths.webhooks(name)} className="font-medium text-accent hover:underline">
        {name}
      </Link>
    ),
  },
  { header: 'Health', cell: (database) => <FileHealth database={database} /> },
  {
    header: 'Webhooks',
    className: 'w-28 text-right max-md:hidden',
    cell: (database) => <Count database={database} of={(list, rows) => list.webhooks.length + rows.length} />,
  },
  {
    header: 'Queued',
    className: 'w-28 text-right max-md:hidden',
    cell: (database) => <Count database={database} of={(list, rows) => queueDepth(list.webhooks) + relayDepth(rows)} />,
  },
];

export function DatabasesPage(): ReactNode {
  const { client } = useSession();
  const { data: names, error, refetch, isFetching } = useQuery(databaseNamesQuery(client));
  const [search, setSearch] = useUrlState('q');
  const shown = names?.filter(matcherFor(search)).map((name) => client.database(name));
  const refresh = (): Promise<unknown> => Promise.all([refetch(), ...(shown ?? []).map(refreshDatabase)]);

  return (
    <Page
      title="Databases"
      description="The files on this server, and how their webhooks are doing."
      actions={
        <>
          <Suspense>
            <NotifyButton />
          </Suspense>
          <Button icon={RotateCw} busy={isFetching} onClick={() => void refresh()}>
            Refresh
          </Button>
        </>
      }
    >
      {isLoginRefused(error) ? <LoginRequest error={error} expired /> : <ErrorNotice error={error} onRetry={refetch} />}
      {!names && !error && <Loading label="Listing the files" />}
      {(search !== '' || (names?.length ?? 0) > 8) && (
        <SearchBox label="Search databases" value={search} onChange={setSearch} />
      )}
      {shown?.length === 0 && (
        <Empty icon={DatabaseIcon} title={search ? 'No file matches' : 'No file is open on this server'} />
      )}
      {shown && shown.length > 0 && (
        <DataTable label="Databases" columns={COLUMNS} rows={shown} rowKey={({ name }) => name} rowHeight={46} />
      )}
    </Page>
  );
}

function Count({
  database,
  of,
}: {
  database: Database;
  of: (list: WebhookList, rows: Relay['rows']) => number;
}): ReactNode {
  const { data } = useQuery(webhooksQuery(database));
  const { rows } = useRelay(database);
  return data ? formatCount(of(data, rows)) : '–';
}

function FileHealth({ database }: { database: Database }): ReactNode {
  const { data: list, error } = usePolledWebhooks(database, POLL_MS);
  const health = useHealth(database, list?.webhooks ?? []);
  const relay = usePolledRelay(database, POLL_MS);
  const goneCount = useStore(historyOf(database).gone).length;
  if (error) {
    const { kind, code, message, advice } = toFileMakerError(error);
    // An expired password and a locked account have their own words.
    if (kind === 'credentials' && code !== '211' && code !== '214')
      return <Badge icon={KeyRound}>Needs its own account</Badge>;
    return (
      <span title={`${message} ${advice}`} className="text-danger">
        {message}
      </span>
    );
  }
  if (!list) return <span className="text-ink-soft">Checking…</span>;
  const gone = goneCount > 0 && (
    <Badge tone="danger" icon={CircleOff} title="Deleted elsewhere while this page was open">
      {goneCount} gone
    </Badge>
  );
  const states = [...list.webhooks.map((webhook) => health.of(webhook).state), ...relay.rows.map(({ state }) => state)];
  const isRelayFailing = relay.error ? !isRelayRefusal(relay.error) : Boolean(relay.view?.status.storeTrouble);
  if (states.length === 0 && !isRelayFailing) return gone || <span className="text-ink-soft">No webhooks</span>;
  return (
    <div className="flex flex-wrap gap-1 py-0.5">
      {allStates.map(
        (state) =>
          states.includes(state) && (
            <HealthBadge key={state} state={state} count={states.filter((other) => other === state).length} />
          ),
      )}
      {!isProcessorActive(list.status) && (
        <Badge tone="warn" icon={TriangleAlert}>
          Processor {list.status}
        </Badge>
      )}
      {isRelayFailing && (
        <Badge tone="danger" icon={TriangleAlert}>
          Relay failing
        </Badge>
      )}
      {gone}
    </div>
  );
}
