import { CopyPlus, Download, Plus, Trash2, Upload, Webhook as WebhookIcon } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import { matcherFor } from '../../../filemaker/search-text.ts';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { healthStates } from '../../../webhooks/health/health.ts';
import { isTemporary, keyOf, titleOf } from '../../../webhooks/definition/identity.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useHealth } from '../../data/use-health.ts';
import { UnfinishedNotices } from './unfinished-notices.tsx';
import { paths } from '../../data/paths.ts';
import { PollControl } from '../../parts/queue/poll-control.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { DataTable, selectionColumn } from '../../ui/data-table.tsx';
import { SearchBox, Select } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { Page } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';
import { dialogs } from '../../dialogs/dialogs.ts';
import { healthStyles, UncheckedNotice } from '../../parts/webhook/health-badge.tsx';
import { webhookColumns } from './webhook-columns.tsx';

const LeftBehindNotice = lazy(async () => ({
  default: (await import('./left-behind-notice.tsx')).LeftBehindNotice,
}));

function matches(webhook: Webhook, search: string): boolean {
  const text = [
    titleOf(webhook),
    webhook.id,
    keyOf(webhook),
    webhook.table,
    webhook.url,
    webhook.filter,
    webhook.select,
  ].join(' ');
  return matcherFor(search)(text);
}

/** A tick must not pass to another webhook that takes over the id. */
const tickOf = (webhook: Webhook): string => `${refText(webhook)} ${keyOf(webhook)} ${webhook.table} ${webhook.url}`;

export function WebhooksPage(): ReactNode {
  const database = useDatabase();
  const { webhooks } = useWebhookList();
  const health = useHealth(database, webhooks);
  const [search, setSearch] = useUrlState('q');
  const [state, setState] = useUrlState('health');
  const [ticks, setTicks] = useState<ReadonlySet<string>>(new Set());

  const shown = webhooks.filter(
    (webhook) => (search === '' || matches(webhook, search)) && (state === '' || health.of(webhook).state === state),
  );
  const ticked = shown.filter((webhook) => ticks.has(tickOf(webhook)));
  const states = webhooks.map((webhook) => health.of(webhook).state);
  const stateOptions = healthStates.map(
    (each) => [each, `${healthStyles[each].label} (${states.filter((other) => other === each).length})`] as const,
  );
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
            disabledReason={webhooks.length === 0 && 'There is no webhook to export'}
            onClick={() => dialogs.export(ticked.length > 0 ? ticked : webhooks)}
          >
            Export
          </Button>
          {create}
        </>
      }
    >
      <UnfinishedNotices />
      <Suspense>{webhooks.some(isTemporary) && <LeftBehindNotice />}</Suspense>
      <UncheckedNotice health={health} />
      {webhooks.length === 0 ? (
        <Empty icon={WebhookIcon} title="No webhooks yet">
          A webhook has FileMaker call a URL whenever a record in a table is added, changed or deleted. Start with New
          webhook, or import a file.
        </Empty>
      ) : (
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
            <PollControl />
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
              rowKey={refText}
              rowHeight={54}
              columns={[
                selectionColumn({
                  keys: shown.map(tickOf),
                  keyOf: tickOf,
                  nameOf: titleOf,
                  selected: ticks,
                  onChange: setTicks,
                }),
                ...webhookColumns(database, health),
              ]}
            />
          )}
        </>
      )}
    </Page>
  );
}
