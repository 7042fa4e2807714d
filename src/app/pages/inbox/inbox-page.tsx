import { useMutation, useQuery } from '@tanstack/react-query';
import { Inbox, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InboxReply, InboxState } from '../../../webhooks/server-api/local-api.ts';
import { canReachInbox } from '../../../webhooks/inbox/test-in-inbox.ts';
import { queryClient } from '../../data/query-client.ts';
import { useSession } from '../../data/session.ts';
import { Button } from '../../ui/button.tsx';
import { Code } from '../../ui/copy.tsx';
import { Select } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Facts, Page, Section } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { toastError } from '../../ui/toasts.ts';
import { DeliveryList } from './delivery-list.tsx';
import { clearInbox, setInboxReply, updateInbox } from '../../data/inbox-api.ts';
import { NoInbox, OutOfReachNotice } from '../../parts/inbox/inbox-help.tsx';

const queryKey = ['', 'inbox'];

const STATUSES = new Map([
  [200, 'OK'],
  [204, 'No Content'],
  [400, 'Bad Request'],
  [401, 'Unauthorized'],
  [404, 'Not Found'],
  [429, 'Too Many Requests'],
  [500, 'Server Error'],
  [503, 'Unavailable'],
]);
const DELAYS_MS = [0, 1000, 5000, 15_000, 30_000, 60_000, 120_000];

export function InboxPage(): ReactNode {
  return (
    <Page title="Inbox" description="A test receiver that shows exactly what FileMaker sends.">
      {useSession().config.inbox ? <LiveInbox /> : <NoInbox />}
    </Page>
  );
}

/** Cancels any running poll first, because it would bring back the state from before the change. */
async function updateCachedInbox(change: Partial<InboxState>): Promise<void> {
  await queryClient.cancelQueries({ queryKey });
  queryClient.setQueryData<InboxState>(queryKey, (known) => known && { ...known, ...change });
}

function LiveInbox(): ReactNode {
  const { login } = useSession();
  const { data, error, refetch } = useQuery({
    queryKey,
    queryFn: () => updateInbox(queryClient.getQueryData<InboxState>(queryKey)),
    refetchInterval: 1000,
    // Deliveries never change, and structural sharing compares by index, so it would copy them all whenever one
    // arrives.
    structuralSharing: false,
    gcTime: 0,
  });
  const clearing = useMutation({
    mutationFn: clearInbox,
    onSuccess: () => updateCachedInbox({ deliveries: [] }),
    onError: (failure) => toastError(failure),
  });
  if (!data) return error ? <ErrorNotice error={error} onRetry={refetch} /> : <Loading label="Opening the inbox" />;

  const { url, reply, limits, deliveries } = data;
  return (
    <>
      <ErrorNotice error={error} onRetry={refetch} />
      {!canReachInbox(login.server, data) && <OutOfReachNotice />}
      <Facts
        items={[
          ['URL', <Code key="url" wrap label="inbox URL" text={url} />],
          ['Answers with', <ReplyControl key="reply" reply={reply} />],
        ]}
      />
      <Section
        title="Deliveries"
        actions={
          <Button
            small
            icon={Trash2}
            busy={clearing.isPending}
            disabledReason={deliveries.length === 0 && 'The inbox is empty'}
            onClick={() => clearing.mutate()}
          >
            Clear
          </Button>
        }
      >
        {deliveries.length > 0 ? (
          <DeliveryList key={url} inbox={data} />
        ) : (
          <Empty icon={Inbox} title="Waiting for a delivery">
            Open a webhook and choose Test in inbox, or aim a webhook at the URL above.
          </Empty>
        )}
        <p className="text-xs text-ink-soft">
          The inbox keeps the last {limits.count} deliveries in memory, and {limits.bodyBytes / 2 ** 20} MB of each. Its
          URL changes whenever the app’s server starts.
        </p>
      </Section>
    </>
  );
}

function ReplyControl({ reply }: { reply: InboxReply }): ReactNode {
  const saving = useMutation({
    mutationFn: setInboxReply,
    scope: { id: 'inbox-reply' },
    onSuccess: (saved) => updateCachedInbox({ reply: saved }),
    onError: (failure) => toastError(failure),
  });
  const shown = saving.isPending ? saving.variables : reply;
  return (
    <div className="flex flex-wrap items-center gap-2">
      <Select
        label="Status"
        value={shown.status}
        options={[...new Set([...STATUSES.keys(), shown.status])].map((status) => [
          String(status),
          `${status} ${STATUSES.get(status) ?? ''}`,
        ])}
        onChange={(status) => saving.mutate({ ...shown, status: Number(status) })}
      />
      <Select
        label="Delay"
        value={shown.delayMs}
        options={[...new Set([...DELAYS_MS, shown.delayMs])].map((delay) => [
          String(delay),
          delay === 0 ? 'at once' : `after ${delay / 1000} s`,
        ])}
        onChange={(delay) => saving.mutate({ ...shown, delayMs: Number(delay) })}
      />
      <span className="text-xs text-ink-soft">Choose an error or a delay to watch FileMaker retry.</span>
    </div>
  );
}
