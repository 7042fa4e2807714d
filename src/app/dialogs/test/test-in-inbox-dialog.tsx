import { useMutation, useQuery } from '@tanstack/react-query';
import { Play } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import type { InboxState } from '../../../webhooks/server-api/local-api.ts';
import { parseRowIds } from '../../../webhooks/records/row-ids.ts';
import { canReachInbox, testInInbox, type TestStage } from '../../../webhooks/inbox/test-in-inbox.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { paths } from '../../data/paths.ts';
import { useSession } from '../../data/session.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { TextField } from '../../ui/field.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Loading } from '../../ui/states.tsx';
import { readInbox } from '../../data/inbox-api.ts';
import { NoInbox, OutOfReachNotice } from '../../parts/inbox/inbox-help.tsx';
import { TestOutcome } from './test-outcome.tsx';

const STAGES: Record<TestStage, string> = {
  adding: 'Adding the temporary copy',
  invoking: 'Waiting for the delivery',
  removing: 'Removing the copy',
};

export function TestInInboxDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const { config, login } = useSession();
  const [rowIds, setRowIds] = useState('');
  const [stage, onStage] = useState<TestStage>('adding');
  const stopper = useRef<AbortController>(undefined);
  const inbox = useQuery({
    queryKey: ['', 'inbox-settings'],
    queryFn: () => readInbox(),
    enabled: config.inbox,
    gcTime: 0,
  });
  // The test itself reports its failures, so an error here is one in the row ids.
  const testing = useMutation({
    mutationFn: async () => {
      stopper.current = new AbortController();
      return testInInbox(database, webhook, parseRowIds(rowIds), readInbox, {
        onStage,
        signal: stopper.current.signal,
      });
    },
    onSuccess: () => void refreshWebhooks(database),
  });
  const isReachable = inbox.data !== undefined && canReachInbox(login.server, inbox.data);
  const start = (): void => (inbox.data && !testing.isPending ? testing.mutate() : undefined);

  return (
    <Dialog
      wide={Boolean(testing.data?.caught?.deliveries.length)}
      title={`Test ${titleOf(webhook)} in the inbox`}
      description="A temporary copy, without the secret headers, sends records to the inbox and is then removed. The real receiver gets nothing from it, and no record changes."
      onClose={onClose}
      locked={testing.isPending}
      footer={
        <>
          {testing.data && <ButtonLink to={paths.inbox}>Open the inbox</ButtonLink>}
          <Button onClick={() => (testing.isPending ? stopper.current?.abort() : onClose())}>
            {testing.isPending ? 'Stop' : testing.data || !config.inbox ? 'Done' : 'Cancel'}
          </Button>
          {config.inbox && (
            <Button
              variant={isReachable ? 'primary' : 'plain'}
              icon={Play}
              busy={testing.isPending}
              disabledReason={!inbox.data && 'The inbox has not answered'}
              onClick={start}
            >
              {testing.data ? 'Test again' : isReachable || !inbox.data ? 'Run the test' : 'Try anyway'}
            </Button>
          )}
        </>
      }
    >
      {config.inbox ? (
        <>
          <ErrorNotice error={inbox.error} onRetry={inbox.refetch} />
          {inbox.data && !isReachable && <OutOfReachNotice />}
          {inbox.data && <ReplyNotice {...inbox.data} />}
          <TextField
            data-autofocus
            label="Row ids"
            placeholder="The first few records that match"
            hint={`Optional. These are ROWIDs, not primary keys.${webhook.queryHeaders ? '' : ' This server does not report payload options, so the copy has none.'}`}
            error={testing.error?.message}
            value={rowIds}
            onChange={(event) => setRowIds(event.target.value)}
            onKeyDown={(event) => event.key === 'Enter' && start()}
          />
          {testing.isPending && <Loading label={STAGES[stage]} />}
          {testing.data && inbox.data && <TestOutcome test={testing.data} inboxUrl={inbox.data.url} />}
        </>
      ) : (
        <NoInbox />
      )}
    </Dialog>
  );
}

function ReplyNotice({ reply: { status, delayMs } }: InboxState): ReactNode {
  const when = delayMs > 0 ? ` after ${delayMs / 1000} s` : '';
  return (
    (status >= 300 || delayMs > 0) && (
      <Notice tone="info" title={`The inbox is set to answer with ${status}${when}.`}>
        You can change that on the Inbox page.
      </Notice>
    )
  );
}
