import { lazy, Suspense, useEffect, useMemo, type ReactNode } from 'react';
import { Outlet, useMatch, useParams } from 'react-router';
import type { Database } from '../../filemaker/client.ts';
import { toFileMakerError } from '../../filemaker/errors.ts';
import type { WebhookList } from '../../filemaker/webhook.ts';
import { isProcessorActive } from '../../webhooks/health/health.ts';
import { queueDepth } from '../../webhooks/health/queue.ts';
import { historyOf } from '../data/history.ts';
import { DatabaseContext, WebhookListContext } from '../data/open-database.ts';
import { isLoginRefused, usePolledWebhooks } from '../data/use-polled-webhooks.ts';
import { LoginRequest } from '../parts/login/login-request.tsx';
import { useSession } from '../data/session.ts';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { Page, TitleContext } from '../ui/page.tsx';
import { Loading } from '../ui/states.tsx';
import { useStore } from '../ui/store.ts';
import { DialogHost } from '../ui/dialog-host.tsx';

const GoneNotice = lazy(async () => ({ default: (await import('./gone-notice.tsx')).GoneNotice }));

const EMPTY_LIST: WebhookList = { status: undefined, webhooks: [] };

export function DatabaseLayout(): ReactNode {
  const { database = '' } = useParams();
  return <OpenDatabase key={database} database={useSession().client.database(database)} />;
}

/** Polls the file's webhooks for all its screens, and shows the error when polling fails. */
function OpenDatabase({ database }: { database: Database }): ReactNode {
  // Before the first poll: the file may have got webhooks under its other spelling since the database list asked.
  useEffect(() => database.webhooks.recheckSpellings(), [database]);
  const { data, error, dataUpdatedAt, refetch } = usePolledWebhooks(database);
  const gone = useStore(historyOf(database).gone);
  // Two screens do not wait for the webhooks: the table list only links to them, and Diagnostics is needed most
  // when they fail to load.
  const isTableList = useMatch('/db/:database/tables') !== null;
  const isDiagnostics = useMatch('/db/:database/diagnostics') !== null;
  const list = data ?? (isDiagnostics || (isTableList && !error) ? EMPTY_LIST : undefined);
  const depth = queueDepth(list?.webhooks ?? []);
  const title = useMemo(
    () => ({ prefix: depth > 0 ? `(${depth}) ` : '', suffix: ` · ${database.name}` }),
    [depth, database],
  );
  const login = isLoginRefused(error) && (
    <LoginRequest database={database.name} error={error} expired={data !== undefined} />
  );

  if (!list) {
    return (
      <Page title={database.name}>
        {login || (error ? <ErrorNotice error={error} onRetry={refetch} /> : <Loading label="Opening the file" />)}
      </Page>
    );
  }
  const failure = error && toFileMakerError(error);
  const age = data ? ` What you see is from ${new Date(dataUpdatedAt).toLocaleTimeString()}.` : '';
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
