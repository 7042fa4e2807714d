import { CircleCheck, ListFilter } from 'lucide-react';
import { lazy, Suspense, useDeferredValue, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { healthStates, needsAttention, type Health } from '../../../webhooks/health/health.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import {
  entryStates,
  groupByCause,
  placeEntries,
  queueDepth,
  type CauseGroup,
  type PlacedEntry,
} from '../../../webhooks/health/queue.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useHealth } from '../../data/use-health.ts';
import { paths } from '../../data/paths.ts';
import { useRelay } from '../../data/relay.ts';
import { Button } from '../../ui/button.tsx';
import { Select } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { Page } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';
import { CauseNotice, RiskNotice, StallNotice } from '../../dialogs/diagnosis-notices.tsx';
import { HealthBadge, UncheckedNotice } from '../../parts/webhook/health-badge.tsx';
import { DepthChart } from './depth-chart.tsx';
import { entryStyles, EntryTable } from '../../parts/queue/entry-table.tsx';
import { NotifyButton } from '../../parts/queue/notify-button.tsx';
import { PollControl } from '../../parts/queue/poll-control.tsx';
import { QueueDownloads } from '../../parts/queue/queue-downloads.tsx';

const RelayedQueues = lazy(async () => ({ default: (await import('./relayed-queues.tsx')).RelayedQueues }));

const OPERATIONS = ['ADD', 'UPDATE', 'DELETE', 'SCHEMA'];
const WEBHOOKS_AT_ONCE = 5;
const FIRST_ENTRIES = 5;

type Keep = (entry: PlacedEntry) => boolean;

export function QueuePage(): ReactNode {
  const database = useDatabase();
  const webhooks = useDeferredValue(useWebhookList().webhooks);
  const health = useHealth(database, webhooks);
  const relay = useRelay(database);
  const relayed = relay.rows.filter(({ queued, findings }) => queued > 0 || findings.length > 0);
  const [operation, setOperation] = useUrlState('operation');
  const [state, setState] = useUrlState('state');
  const [limit, setLimit] = useState(WEBHOOKS_AT_ONCE);

  const isFiltered = operation !== '' || state !== '';
  const keep: Keep = (entry) =>
    (operation === '' || entry.operation === operation) && (state === '' || entry.state === state);
  const shown = webhooks
    .map((webhook) => ({ webhook, health: health.of(webhook) }))
    .filter((each) =>
      isFiltered
        ? placeEntries(each.webhook.queue).some(keep)
        : each.webhook.queue.length > 0 || needsAttention(each.health.state),
    )
    .sort((a, b) => healthStates.indexOf(a.health.state) - healthStates.indexOf(b.health.state));

  return (
    <Page
      title="Queue"
      description={`Changes that ${relay.view ? 'FileMaker or the relay' : 'FileMaker'} has yet to deliver, worst first.`}
      actions={
        <>
          <NotifyButton />
          <PollControl />
        </>
      }
    >
      <DepthChart />
      <UncheckedNotice health={health} />
      <Suspense>{relay.isOffered && <RelayedQueues rows={isFiltered ? [] : relayed} />}</Suspense>
      {(isFiltered || queueDepth(webhooks) > 0) && (
        <div className="flex flex-wrap items-center gap-2">
          <Select
            label="Operation"
            value={operation}
            onChange={setOperation}
            options={[['', 'Any operation'], ...OPERATIONS.map((each) => [each, each] as const)]}
          />
          <Select
            label="State"
            value={state}
            onChange={setState}
            options={[['', 'Any state'], ...entryStates.map((each) => [each, entryStyles[each].label] as const)]}
          />
          <div className="ml-auto flex gap-2">
            {shown.length > 0 && <QueueDownloads webhooks={webhooks} keep={keep} />}
          </div>
        </div>
      )}
      {shown.length === 0 &&
        (isFiltered || relayed.length === 0) &&
        (isFiltered ? (
          <Empty icon={ListFilter} title="No queued entry matches" />
        ) : (
          <Empty icon={CircleCheck} title="Nothing is queued">
            No {relay.isOffered && (!relay.view || relay.error) ? 'direct ' : ''}webhook of this file has a change
            waiting.
          </Empty>
        ))}
      {shown.slice(0, limit).map((each) => (
        <WebhookQueue key={refText(each.webhook)} {...each} keep={keep} />
      ))}
      {shown.length > limit && (
        <Button onClick={() => setLimit(limit + WEBHOOKS_AT_ONCE)}>
          Show more ({counted(shown.length - limit, 'further webhook')})
        </Button>
      )}
    </Page>
  );
}

function WebhookQueue({ webhook, health, keep }: { webhook: Webhook; health: Health; keep: Keep }): ReactNode {
  const { name } = useDatabase();
  const title = titleOf(webhook);
  const groups = groupByCause(placeEntries(webhook.queue)).map(({ cause, entries }) => ({
    cause,
    entries: entries.filter(keep),
  }));
  return (
    <section aria-label={`${title}, id ${refText(webhook)}`} className="space-y-2.5 pt-3">
      <div className="flex flex-wrap items-center gap-x-2.5">
        <h2 className="font-semibold wrap-anywhere">
          <Link to={paths.webhook(name, webhook)} className="hover:underline">
            {title}
          </Link>
        </h2>
        <HealthBadge state={health.state} />
        <span className="text-ink-soft wrap-anywhere">
          id {webhook.id} · {webhook.table} · {counted(webhook.queue.length, 'entry', 'entries')}
        </span>
      </div>
      <StallNotice webhook={webhook} health={health} />
      <RiskNotice webhook={webhook} health={health} />
      {groups.map((group, index) => group.entries.length > 0 && <Group key={index} webhook={webhook} {...group} />)}
    </section>
  );
}

function Group({ webhook, cause, entries }: CauseGroup & { webhook: Webhook }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  return (
    <div className="space-y-2.5">
      {cause && <CauseNotice webhook={webhook} entry={cause} />}
      <EntryTable
        label={`Entries of ${titleOf(webhook)}`}
        table={webhook.table}
        entries={isWhole ? entries : entries.slice(0, FIRST_ENTRIES)}
      />
      {entries.length > FIRST_ENTRIES && (
        <Button small aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
          {isWhole ? `Show the first ${FIRST_ENTRIES}` : `Show all ${counted(entries.length, 'entry', 'entries')}`}
        </Button>
      )}
    </div>
  );
}
