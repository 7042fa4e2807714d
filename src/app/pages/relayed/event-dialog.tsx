import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { Repeat } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { formatJson, parseJson } from '../../../filemaker/json.ts';
import type { EventDetail, RelayedWebhook } from '../../../webhooks/relayed/api.ts';
import { useDatabase } from '../../data/open-database.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { refreshRelay, relayClient } from '../../data/relay.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { formatMoment } from '../../parts/relay/time.ts';
import { Button } from '../../ui/button.tsx';
import { Code, CodeBlock } from '../../ui/copy.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Facts, Section } from '../../ui/page.tsx';
import { Loading } from '../../ui/states.tsx';
import { AttemptList } from './attempt-list.tsx';
import { EventBadge, styleOf } from './event-state.tsx';
import { RecordName } from './history-columns.tsx';

const FOLLOW_MS = 1000;

interface EventDialogProps {
  row: RelayedRow;
  seq: number;
  /** Shows another event in this dialog. */
  onOpen: (seq: number) => void;
  onClose: () => void;
}

/** One event with its attempts. It follows a waiting event, so it also shows how a test or a replay ends. */
export function EventDialog({ row, seq, onOpen, onClose }: EventDialogProps): ReactNode {
  const database = useDatabase();
  const [asked, setAsked] = useState<{ seq: number; isOpen: boolean }>();
  const query = useQuery({
    queryKey: [database.name, 'relay', 'event', row.key, seq],
    queryFn: async () => (await relayClient(database)).event(row.key, seq),
    refetchInterval: ({ state }) => state.data?.state === 'pending' && !state.error && FOLLOW_MS,
    gcTime: 0,
  });
  const event = query.data;
  const replay = useRelayAction((relay, force: boolean) => relay.replay(row.key, seq, force), {
    onDone: onOpen,
    inline: true,
  });
  const close = (): void => {
    void refreshRelay(database);
    onClose();
  };

  const question = (
    <>
      <div className="w-full">
        <Notice tone="warn" title="This record has a newer event.">
          Replaying this one puts an old value over the newer one at the receiver.
        </Notice>
      </div>
      <Button ref={takeFocus} onClick={() => setAsked({ seq, isOpen: false })}>
        Cancel
      </Button>
      <Button variant="danger" busy={replay.isPending} onClick={() => replay.mutate(true)}>
        Replay the old value
      </Button>
    </>
  );
  const offer = (
    <Button
      ref={asked && takeFocus}
      icon={Repeat}
      busy={replay.isPending}
      disabledReason={event ? event.state === 'pending' && 'It is still waiting to be sent' : 'It has not loaded'}
      onClick={() => (event?.outdated ? setAsked({ seq, isOpen: true }) : replay.mutate(false))}
    >
      Replay
    </Button>
  );
  return (
    <Dialog wide title={`Event ${seq}`} onClose={close} footer={asked?.isOpen && asked.seq === seq ? question : offer}>
      <ErrorNotice error={replay.error} />
      <ErrorNotice error={query.error} onRetry={query.refetch} />
      {query.isPending && <Loading label="Reading the event" />}
      {event && <EventDetails event={event} webhook={row.webhook} onOpen={onOpen} />}
    </Dialog>
  );
}

interface EventDetailsProps extends Pick<EventDialogProps, 'onOpen'> {
  event: EventDetail;
  webhook: RelayedWebhook;
}

function EventDetails({ event, webhook, onOpen }: EventDetailsProps): ReactNode {
  const { id, type, state, rowId, createdAt, dueAt, attempts, replayOf, body, log } = event;
  const parsed = parseJson(body, true);
  const isScript = 'script' in webhook.definition.to;
  const isHeld = rowId !== null && webhook.heldRecords?.rowIds.includes(rowId);
  const waitsFor = isHeld ? 'When the record is released' : webhook.paused && 'When the webhook is resumed';
  const nextAttempt = waitsFor ?? (attempts > 0 && `From ${formatMoment(dueAt)}`);
  return (
    <>
      <Facts
        items={[
          [
            'State',
            <span key="state" role="status">
              <EventBadge event={event} /> <span className="text-ink-soft">{styleOf(event).meaning}</span>
            </span>,
          ],
          [
            'Type',
            <>
              <code>{type}</code>
              {rowId !== null && (
                <>
                  {' '}
                  of <RecordName event={event} />
                </>
              )}
            </>,
          ],
          ['webhook-id', !isScript && <Code key="id" label="webhook-id" text={id} />],
          ['Created', formatMoment(createdAt)],
          ['Next attempt', state === 'pending' && nextAttempt],
          [
            'Replay of',
            replayOf !== null && (
              <button type="button" className="link cursor-pointer" onClick={() => onOpen(replayOf)}>
                Event {replayOf}
              </button>
            ),
          ],
        ]}
      />
      <div className={clsx('grid items-start gap-4', log.length > 0 && 'md:grid-cols-2')}>
        {log.length > 0 && (
          <Section title={attempts > log.length ? `The last ${log.length} of ${attempts} attempts` : 'Attempts'}>
            <AttemptList event={event} isScript={isScript} />
          </Section>
        )}
        <Section title={isScript ? 'Parameter' : 'Body'}>
          <CodeBlock label="Body of the event" text={parsed === undefined ? body : formatJson(parsed)} />
        </Section>
      </div>
    </>
  );
}
