import { useMutation, useQuery } from '@tanstack/react-query';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { lintFilter } from '../../../filemaker/filter/lint.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { takeBackBatch } from '../../../webhooks/edit/take-back.ts';
import { planResend, runResend, type ResendJob } from '../../../webhooks/send/resend.ts';
import { MaskedUrl } from '../../parts/webhook/masked-url.tsx';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { refreshWebhooks, tableQuery } from '../../data/queries.ts';
import { FilterField } from '../../parts/filter/filter-field.tsx';
import { BatchStatus, type Batch } from '../../parts/webhook/batch-status.tsx';
import { Button } from '../../ui/button.tsx';
import { Code } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { useDebounced } from '../../ui/hooks.ts';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { savedResend } from '../../data/saved-resend.ts';
import { BlockedQueue } from './blocked-queue.tsx';
import { RefusedRows, Tally } from './resend-tally.tsx';

export function ResendDialog(props: { webhook: Webhook; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const [webhook, setWebhook] = useState(props.webhook);
  const saved = useRef(savedResend(database, webhook));
  const [job, setJob] = useState(() => savedResend(database, webhook).read());
  const { id } = useParams();
  const navigate = useNavigate();
  function onClose(): void {
    props.onClose();
    // The page underneath is about an id that may be gone.
    if (id !== undefined && webhook !== props.webhook)
      void navigate(paths.webhook(database.name, webhook), { replace: true });
  }
  const [filter, setFilter] = useState('');
  const table = useQuery(tableQuery(database, webhook.table)).data ?? undefined;
  const isSound = !lintFilter(filter, table).some(({ severity }) => severity === 'error');
  const isSettled = useDebounced(filter) === filter;
  const plan = useQuery({
    queryKey: [database.name, 'resend', webhook.id, filter],
    queryFn: ({ signal }) => planResend(database, webhook, filter, { signal }),
    enabled: !job && isSound && isSettled,
    gcTime: 0,
  });

  const [batch, setBatch] = useState<Batch>();
  const stop = useRef<AbortController>(undefined);
  useEffect(() => () => stop.current?.abort(), []);
  function keep(next: ResendJob | undefined): void {
    saved.current.write(next);
    setJob(next);
  }
  async function recreate(blocked: Webhook, rowIds: readonly number[]): Promise<Webhook | undefined> {
    const fresh = await takeBackBatch(database, blocked, rowIds);
    if (!fresh) return undefined;
    // A webhook without a key gets one, which changes where its job is kept.
    const kept = saved.current.read();
    saved.current.write();
    saved.current = savedResend(database, fresh);
    saved.current.write(kept);
    setWebhook(fresh);
    return fresh;
  }
  const run = useMutation({
    mutationFn: async ({ start, mayRecreate }: { start: ResendJob; mayRecreate?: boolean }) => {
      stop.current = new AbortController();
      keep({ ...start, failed: 0 });
      const end = await runResend(database, webhook, start, {
        signal: stop.current.signal,
        unblock: mayRecreate ? recreate : undefined,
        onProgress: keep,
        onBatch: (rows) => setBatch({ rows, startedAt: Date.now() }),
      });
      setBatch(undefined);
      keep(end.job);
      if (end.outcome === 'done') saved.current.write();
      return end;
    },
    onSettled: () => refreshWebhooks(database),
  });

  const planned = isSound ? plan.data : undefined;
  let footer: ReactNode;
  if (run.isPending)
    footer = (
      <Button key="main" onClick={() => stop.current?.abort()}>
        Stop
      </Button>
    );
  else if (run.data?.outcome === 'done')
    footer = (
      <Button key="main" variant="primary" onClick={onClose}>
        Done
      </Button>
    );
  else if (job) {
    footer = [
      <Button
        key="other"
        onClick={() => {
          keep(undefined);
          run.reset();
        }}
      >
        Discard
      </Button>,
      <Button key="main" data-autofocus variant="primary" onClick={() => run.mutate({ start: job })}>
        Resume
      </Button>,
    ];
  } else {
    footer = [
      <Button key="other" data-autofocus onClick={onClose}>
        Cancel
      </Button>,
      <Button
        key="main"
        variant="primary"
        disabledReason={
          planned ? planned.required === 0 && 'No record matches' : 'The records have to be counted first'
        }
        onClick={() => planned && run.mutate({ start: planned })}
      >
        Send {planned ? counted(planned.required, 'record') : 'records'}
      </Button>,
    ];
  }

  return (
    <Dialog
      title={`Resend through ${titleOf(webhook)}`}
      description={
        <>
          Fill a new receiver or catch up after an outage. Records go in batches to{' '}
          <MaskedUrl url={webhook.url} className="text-ink" />
        </>
      }
      onClose={onClose}
      locked={run.isPending}
      footer={footer}
    >
      {webhook.filter && (
        <p>
          The webhook’s filter applies: <Code label="filter" text={webhook.filter} />
        </p>
      )}
      {job ? (
        <Tally job={job} />
      ) : (
        <>
          <FilterField label="Narrower filter" table={table} value={filter} onChange={setFilter} />
          <ErrorNotice error={plan.error} onRetry={plan.refetch} />
          {isSound && !plan.error && (
            <p role="status" className="font-medium">
              {planned ? `${counted(planned.required, 'record')} will be sent.` : 'Counting…'}
            </p>
          )}
        </>
      )}
      {batch && <BatchStatus batch={batch} />}
      {run.data?.outcome === 'done' && job?.refused.length === 0 && (
        <Notice tone="ok" title={`All ${counted(job.sent, 'record')} sent.`} />
      )}
      {job && <RefusedRows rowIds={job.refused} refusal={run.data?.refusal} />}
      <ErrorNotice error={run.data?.error?.withMessage({ message: `Stopped. ${run.data.error.message}` })} />
      {job && run.data?.isBlocked && !run.variables.mayRecreate && (
        <BlockedQueue webhook={webhook} onRecreate={() => run.mutate({ start: job, mayRecreate: true })} />
      )}
      {webhook !== props.webhook && <p>The webhook was created anew, and has id {webhook.id}.</p>}
      {job && !run.isPending && run.data?.outcome !== 'done' && (
        <p className="text-ink-soft">
          Resume goes on where it stopped, also after a reload. The batch that was under way may arrive twice.
        </p>
      )}
    </Dialog>
  );
}
