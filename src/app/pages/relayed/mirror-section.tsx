import { useQuery } from '@tanstack/react-query';
import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RelayedWebhook } from '../../../webhooks/relayed/api.ts';
import type { MirrorStatus } from '../../../webhooks/relayed/mirror-api.ts';
import { counted, formatCount, someOf } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { relayClient } from '../../data/relay.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { MirrorColumnList } from '../../parts/relay/mirror-columns.tsx';
import { soft } from '../../parts/webhook/source-facts.tsx';
import { Button } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Facts, Section } from '../../ui/page.tsx';
import { Progress } from '../../ui/progress.tsx';
import { Loading } from '../../ui/states.tsx';
import { VerificationResult } from './mirror-verification.tsx';

const WHILE_VERIFYING_MS = 1000;

/** A record is written once the sweep has read it and its event no longer waits. */
function fillOf({
  reading: { filled, sweep, lastSweep },
  pending,
}: RelayedWebhook): { done: number; total: number } | undefined {
  const read = filled ? (lastSweep?.rows ?? 0) : (sweep?.rows ?? 0);
  const total = Math.max(read, filled ? 0 : (sweep?.total ?? 0));
  // Later on, only a backlog of much of the table is a fill.
  return !filled || pending > Math.max(100, total / 100) ? { done: Math.max(0, read - pending), total } : undefined;
}

function RawValues({ raw }: Pick<MirrorStatus, 'raw'>): ReactNode {
  const count = raw.reduce((sum, each) => sum + each.count, 0);
  if (count === 0) return soft('None');
  return (
    <>
      {formatCount(count)} {soft(`· in ${someOf(raw.map(({ column }) => column))}`)}
      <p className="text-xs text-ink-soft">
        They do not fit their column, such as text in a number field. The table <code>_fm_mirror_raw</code> keeps them
        as FileMaker gave them.
      </p>
    </>
  );
}

export function MirrorSection({ row: { key, webhook } }: { row: RelayedRow }): ReactNode {
  const database = useDatabase();
  const { revision, pending, sending } = webhook;
  const { data, error, refetch } = useQuery({
    // Counting a large table is work, so it is done again only when something was written.
    queryKey: [database.name, 'relay', 'mirror', key, revision, sending.lastDeliveredAt, pending === 0],
    queryFn: async () => (await relayClient(database)).mirror(key),
    placeholderData: (before) => before,
    refetchInterval: ({ state }) => state.data?.verification?.state === 'running' && WHILE_VERIFYING_MS,
    gcTime: 0,
  });
  const verifying = useRelayAction((relay) => relay.verifyMirror(key));
  const fill = fillOf(webhook);
  return (
    <Section
      title="SQL table"
      actions={
        <Button
          small
          icon={GitCompareArrows}
          busy={verifying.isPending || data?.verification?.state === 'running'}
          disabledReason={fill !== undefined && 'Wait for the fill to end'}
          onClick={() => verifying.mutate()}
        >
          Verify
        </Button>
      }
    >
      <ErrorNotice error={error} onRetry={refetch} />
      {!data && !error && <Loading label="Reading the SQL table" />}
      {data?.verification && <VerificationResult webhookKey={key} verification={data.verification} pending={pending} />}
      {data && (
        <Facts
          items={[
            [
              'Fill',
              fill !== undefined && (
                <div className="space-y-1 pt-2.5">
                  <Progress label="Fill" value={fill.done} max={fill.total} />
                  <p className="text-xs text-ink-soft tabular-nums">
                    {fill.total === 0
                      ? 'Starting…'
                      : `${formatCount(fill.done)} of ${counted(fill.total, 'record')} written.`}{' '}
                    If the relay stops, the fill resumes where it left off.
                  </p>
                </div>
              ),
            ],
            [
              'Rows',
              <>
                {data.rows === null ? 'The table is missing' : formatCount(data.rows)}{' '}
                {soft(`· in ${data.engine === 'sqlite' ? 'SQLite' : 'Postgres'}`)}
              </>,
            ],
            ['Raw values', <RawValues key="raw" raw={data.raw} />],
            [
              'Columns',
              data.columns.length > 0 && (
                <details>
                  <summary className="cursor-pointer pb-1 leading-6.5">{counted(data.columns.length, 'field')}</summary>
                  <MirrorColumnList columns={data.columns} />
                </details>
              ),
            ],
          ]}
        />
      )}
    </Section>
  );
}
