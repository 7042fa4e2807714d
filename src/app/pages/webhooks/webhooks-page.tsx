import { CopyPlus, Download, Plus, Trash2, Upload, Webhook as WebhookIcon } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import { matcherFor } from '../../../filemaker/search-text.ts';
import { healthStates } from '../../../webhooks/health/health.ts';
import { isTemporary } from '../../../webhooks/definition/identity.ts';
import { UNREAD_LIST, useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useRelay } from '../../data/relay.ts';
import { useHealth } from '../../data/use-health.ts';
import { UnfinishedNotices } from './unfinished-notices.tsx';
import { paths } from '../../data/paths.ts';
import { PollControl } from '../../parts/queue/poll-control.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { DataTable, selectionColumn } from '../../ui/data-table.tsx';
import { SearchBox, Select } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { Page } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { dialogs } from '../../dialogs/dialogs.ts';
import { allStates, healthStyles, UncheckedNotice } from '../../parts/webhook/health-badge.tsx';
import { listDirect, listRelayed, type ListedWebhook } from './listed-webhook.ts';
import { webhookColumns } from './webhook-columns.tsx';

const LeftBehindNotice = lazy(async () => ({
  default: (await import('./left-behind-notice.tsx')).LeftBehindNotice,
}));
const RelayNotices = lazy(async () => ({
  default: (await import('../../parts/relay/relay-notices.tsx')).RelayNotices,
}));

function searchText({ title, table, destination, filter, keywords }: ListedWebhook): string {
  return [title, table, destination, filter, keywords].join(' ');
}

export function WebhooksPage(): ReactNode {
  const database = useDatabase();
  const list = useWebhookList();
  const { webhooks } = list;
  const relay = useRelay(database);
  const health = useHealth(database, webhooks);
  const [search, setSearch] = useUrlState('q');
  const [state, setState] = useUrlState('health');
  const [ticks, setTicks] = useState<ReadonlySet<string>>(new Set());

  const onServer = webhooks.map((webhook) => listDirect(database, webhook, health.of(webhook)));
  const listed = [
    ...relay.rows.map((row) => listRelayed(database, row)),
    ...onServer.filter(({ kind }) => kind === 'direct'),
    ...onServer.filter(({ kind }) => kind === 'doorbell'),
  ];
  const isMatch = matcherFor(search);
  const shown = listed.filter(
    (row) => (search === '' || isMatch(searchText(row))) && (state === '' || row.state === state),
  );
  const tickable = shown.filter(({ kind }) => kind === 'direct');
  const ticked = tickable.flatMap(({ rowKey, direct }) => (direct && ticks.has(rowKey) ? direct : []));
  const exportable = onServer.flatMap(({ kind, direct }) => (direct && kind === 'direct' ? direct : []));
  const stateOptions = (relay.view ? allStates : healthStates).map(
    (each) => [each, `${healthStyles[each].label} (${listed.filter((row) => row.state === each).length})`] as const,
  );
  const { storeTrouble, doorbells = [] } = relay.view?.status ?? {};
  const hasRelayTrouble = Boolean(relay.error ?? storeTrouble) || doorbells.some(({ trouble }) => trouble);
  const isWhole = list !== UNREAD_LIST && !(relay.isOffered && !relay.view);
  const selection = selectionColumn<ListedWebhook, string>({
    keys: tickable.map(({ rowKey }) => rowKey),
    keyOf: ({ rowKey }) => rowKey,
    nameOf: ({ title }) => title,
    selected: ticks,
    onChange: setTicks,
  });
  const create = (
    <ButtonLink variant="primary" icon={Plus} to={paths.newWebhook(database.name)}>
      New webhook
    </ButtonLink>
  );

  return (
    <Page
      title="Webhooks"
      description="What this file tells other systems, and whether it gets through."
      actions={
        <>
          <Button icon={Upload} onClick={dialogs.import}>
            Import
          </Button>
          <Button
            icon={Download}
            disabledReason={
              list === UNREAD_LIST
                ? 'The direct webhooks could not be read'
                : exportable.length + relay.rows.length === 0 && 'There is no webhook to export'
            }
            onClick={() => (ticked.length > 0 ? dialogs.export(ticked, true) : dialogs.export(exportable))}
          >
            Export
          </Button>
          {create}
        </>
      }
    >
      <Suspense>{hasRelayTrouble && <RelayNotices />}</Suspense>
      <UnfinishedNotices />
      <Suspense>{webhooks.some(isTemporary) && <LeftBehindNotice />}</Suspense>
      <UncheckedNotice health={health} />
      {listed.length === 0 && relay.isOffered && !relay.view && !relay.error && <Loading label="Asking the relay" />}
      {listed.length === 0 && isWhole && (
        <Empty icon={WebhookIcon} title="No webhooks yet">
          A webhook has FileMaker call a URL whenever a record in a table is added, changed or deleted. Start with New
          webhook, or import a file.
        </Empty>
      )}
      {listed.length > 0 && (
        <>
          <div className="flex flex-wrap items-center gap-2">
            <SearchBox label="Search webhooks" value={search} onChange={setSearch} />
            <Select label="Health" value={state} onChange={setState} options={[['', 'Any health'], ...stateOptions]} />
            {ticked.length > 0 && (
              <>
                <span className="px-1 text-ink-soft">{ticked.length} selected</span>
                <Button icon={CopyPlus} onClick={() => dialogs.copy(ticked)}>
                  Copy to…
                </Button>
                <Button icon={Trash2} onClick={() => dialogs.delete(ticked)}>
                  Delete
                </Button>
              </>
            )}
            <PollControl asOf={list === UNREAD_LIST ? relay.updatedAt : undefined} />
          </div>
          {shown.length === 0 ? (
            <Empty
              icon={WebhookIcon}
              title="No webhook matches"
              action={<ButtonLink to={paths.webhooks(database.name)}>Show all</ButtonLink>}
            />
          ) : (
            <DataTable
              label="Webhooks"
              rows={shown}
              rowKey={({ rowKey }) => rowKey}
              rowHeight={54}
              columns={[...(exportable.length > 0 ? [selection] : []), ...webhookColumns(database)]}
            />
          )}
        </>
      )}
    </Page>
  );
}
