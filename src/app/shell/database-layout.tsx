import { lazy, Suspense, useDeferredValue, useEffect, useMemo, type ReactNode } from 'react';
import { Outlet, useMatch, useParams } from 'react-router';
import type { Database } from '../../filemaker/client.ts';
import { toFileMakerError } from '../../filemaker/errors.ts';
import { isProcessorActive } from '../../webhooks/health/health.ts';
import { queueDepth } from '../../webhooks/health/queue.ts';
import { historyOf } from '../data/history.ts';
import { DatabaseContext, UNREAD_LIST, WebhookListContext } from '../data/open-database.ts';
import { relayDepth, usePolledRelay } from '../data/relay.ts';
import { useLastingError } from '../data/use-lasting-error.ts';
import { isLoginRefused, usePolledWebhooks } from '../data/use-polled-webhooks.ts';
import { LoginRequest } from '../parts/login/login-request.tsx';
import { useSession } from '../data/session.ts';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { Page, TitleContext } from '../ui/page.tsx';
import { Loading } from '../ui/states.tsx';
import { useStore } from '../ui/store.ts';
import { DialogHost } from '../ui/dialog-host.tsx';

const GoneNotice = lazy(async () => ({ default: (await import('./gone-notice.tsx')).GoneNotice }));

export function DatabaseLayout(): ReactNode {
  const { database = '' } = useParams();
  return <OpenDatabase key={database} database={useSession().client.database(database)} />;
}

/** Polls the file's webhooks for all its screens, and shows the error when polling fails. */
function OpenDatabase({ database }: { database: Database }): ReactNode {
  // Before the first poll: the file may have got webhooks under its other spelling since the database list asked.
  useEffect(() => database.webhooks.recheckSpellings(), [database]);
  const poll = usePolledWebhooks(database);
  const { data, dataUpdatedAt, refetch } = poll;
  const relay = usePolledRelay(database);
  const lastingError = useLastingError(poll);
  const error = relay.rows.length > 0 ? lastingError : poll.error;
  const gone = useStore(historyOf(database).gone);
  // Some screens do not wait for the webhooks: the table list only links to them, and Diagnostics is needed most
  // when they fail to load.
  const isTableList = useMatch('/db/:database/tables') !== null;
  const isDiagnostics = useMatch('/db/:database/diagnostics') !== null;
  // The relay keeps its own history, which is needed most while FileMaker is down.
  const isRelayed = useMatch('/db/:database/webhooks/relayed/*') !== null;
  const isListOfRelayed = useMatch('/db/:database/webhooks') !== null && error !== null && relay.rows.length > 0;
  const needsNoList = isDiagnostics || isRelayed || isListOfRelayed || (isTableList && !error);
  const list = data ?? (needsNoList ? UNREAD_LIST : undefined);
  // React renders a deferred change in slices, and a screen's first render is its longest.
  const isOpen = useDeferredValue(list !== undefined);
  const depth = queueDepth(list?.webhooks ?? []) + relayDepth(relay.rows);
  const title = useMemo(
    () => ({ prefix: depth > 0 ? `(${depth}) ` : '', suffix: ` · ${database.name}` }),
    [depth, database],
  );
  const login = isLoginRefused(error) && (
    <LoginRequest database={database.name} error={error} expired={data !== undefined} />
  );

  if (!list || !isOpen) {
    return (
      <Page title={database.name}>
        {login || (error ? <ErrorNotice error={error} onRetry={refetch} /> : <Loading label="Opening the file" />)}
      </Page>
    );
  }
  const failure = error && toFileMakerError(error);
  const time = new Date(dataUpdatedAt).toLocaleTimeString();
  const ofDirect = data ? `Direct webhooks show as they were at ${time}` : 'Direct webhooks are not shown';
  const age =
    relay.rows.length > 0 && !relay.error
      ? ` ${ofDirect}. The relay still answers.`
      : data
        ? ` What you see is from ${time}.`
        : '';
  return (
    <DatabaseContext value={database}>
      <WebhookListContext value={list}>
        <TitleContext value={title}>
          {login || <ErrorNotice error={failure?.withMessage({ message: failure.message + age })} onRetry={refetch} />}
          {!isProcessorActive(list.status) && (
            <Notice tone="warn" title={`The server’s webhook processor is ${list.status}, not ACTIVE.`}>
              Deliveries may be held up for every webhook. See fmodata.log on the server.
            </Notice>
          )}
          <Suspense>{gone.length > 0 && <GoneNotice database={database} gone={gone} />}</Suspense>
          <Outlet />
          <DialogHost />
        </TitleContext>
      </WebhookListContext>
    </DatabaseContext>
  );
}
