import { ArrowRight, Code2, CopyPlus, Download, Pause, Pencil, Play, Send, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import type { RelayedRow, RelayView } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { dialogs } from '../../dialogs/dialogs.ts';
import { relayDialogs } from '../../dialogs/relay/dialogs.ts';
import { FindingNotices } from '../../dialogs/relay/finding-notices.tsx';
import { UnfinishedMoves } from '../../dialogs/relay/unfinished-moves.tsx';
import { RelayNotices } from '../../parts/relay/relay-notices.tsx';
import { FirstSweepProgress } from '../../parts/relay/sweep-progress.tsx';
import { WithRelayed } from '../../parts/relay/with-relayed.tsx';
import { HealthBadge, RelayedBadge } from '../../parts/webhook/health-badge.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { Notice } from '../../ui/notice.tsx';
import { Page, Section } from '../../ui/page.tsx';
import { EventDialog } from './event-dialog.tsx';
import { Figures } from './figures.tsx';
import { History } from './history.tsx';
import { MirrorSection } from './mirror-section.tsx';
import { RelayedDefinitionFacts } from './relayed-definition.tsx';
import { Watching } from './watching.tsx';

export function RelayedPage(): ReactNode {
  const { key = '' } = useParams();
  return <WithRelayed webhookKey={key}>{(row, view) => <Details key={key} row={row} view={view} />}</WithRelayed>;
}

function Details({ row, view: { status } }: { row: RelayedRow; view: RelayView }): ReactNode {
  const { name } = useDatabase();
  const direct = useWebhookList().webhooks;
  const { key, webhook } = row;
  const { definition, paused, reading } = webhook;
  const { to } = definition;
  const isMirror = 'mirror' in definition.to;
  const [openEvent, setOpenEvent] = useUrlState('event');
  const showEvent = (seq: number): void => setOpenEvent(String(seq));
  const pausing = useRelayAction((relay) => relay.setPaused(key, !paused));
  const testing = useRelayAction((relay) => relay.sendTest(key), { onDone: showEvent });

  return (
    <Page
      title={row.title}
      parent={{ label: 'Webhooks', to: paths.webhooks(name) }}
      badge={
        <span className="flex gap-1.5">
          <HealthBadge state={row.state} isRelayed />
          <RelayedBadge />
        </span>
      }
      description={
        <p className="flex max-w-lg items-center gap-1.5">
          <code title={definition.table} className="max-w-1/2 shrink-0 truncate">
            {definition.table}
          </code>
          <ArrowRight role="img" aria-label="is sent to" className="size-3.5!" />
          <code title={row.destination} className="truncate">
            {row.destination}
          </code>
        </p>
      }
      actions={
        <>
          <Button
            icon={Send}
            busy={testing.isPending}
            disabledReason={paused !== null && 'Resume the webhook first'}
            onClick={() => ('script' in to ? relayDialogs.testScript(row, to.script, showEvent) : testing.mutate())}
          >
            Send test
          </Button>
          <Button icon={paused ? Play : Pause} busy={pausing.isPending} onClick={() => pausing.mutate()}>
            {paused ? 'Resume' : 'Pause'}
          </Button>
          <ButtonLink icon={Pencil} to={paths.editRelayed(name, key)}>
            Edit
          </ButtonLink>
          <Button icon={Trash2} onClick={() => relayDialogs.delete(row)}>
            Delete
          </Button>
        </>
      }
    >
      <RelayNotices table={definition.table} />
      <UnfinishedMoves webhooks={direct} rows={[row]} />
      <FindingNotices row={row} />
      {paused === 'user' && (
        <Notice tone="info" title="Sending is paused.">
          The relay goes on noting changes, and sends them in order when you resume.
        </Notice>
      )}
      {!reading.filled && !reading.trouble && !isMirror && (
        <Notice tone="info" title={`The relay is reading ${definition.table} for the first time.`}>
          <p className="pb-1">
            {definition.sendExisting
              ? 'Each record is sent as it is read.'
              : 'Changes count from the end of this sweep.'}
          </p>
          <FirstSweepProgress reading={reading} />
        </Notice>
      )}
      <Figures webhook={webhook} />
      {isMirror && <MirrorSection row={row} />}
      <History row={row} onOpen={showEvent} />
      <Watching row={row} status={status} />
      <Section
        title="Definition"
        actions={
          <>
            {'url' in definition.to && (
              <Button small icon={Code2} onClick={() => dialogs.relayedStarter(definition)}>
                Receiver starter
              </Button>
            )}
            <Button small icon={Download} onClick={() => relayDialogs.export(row)}>
              Export
            </Button>
            <ButtonLink small icon={CopyPlus} to={paths.newWebhook(name, { fromRelayed: key })}>
              Duplicate
            </ButtonLink>
          </>
        }
      >
        <RelayedDefinitionFacts row={row} />
      </Section>
      {/^\d+$/.test(openEvent) && (
        <EventDialog row={row} seq={Number(openEvent)} onOpen={showEvent} onClose={() => setOpenEvent('')} />
      )}
    </Page>
  );
}
