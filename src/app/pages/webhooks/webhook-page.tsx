import { Code2, CopyPlus, Forward, Inbox, Pencil, Play, Repeat, Trash2 } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { useLocation, useParams } from 'react-router';
import * as z from 'zod';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { isDoorbell, isTemporary, titleOf } from '../../../webhooks/definition/identity.ts';
import { successorsOf } from '../../../webhooks/definition/unfinished.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useHealth } from '../../data/use-health.ts';
import { UnfinishedNotices } from './unfinished-notices.tsx';
import { paths } from '../../data/paths.ts';
import { useRelay } from '../../data/relay.ts';
import { relayDialogs } from '../../dialogs/relay/dialogs.ts';
import { DoorbellDetails } from './doorbell-details.tsx';
import { PendingOperations } from './pending-operations.tsx';
import { ResendNotice } from './resend-notice.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { useIsDialogOpen } from '../../ui/dialog-host.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Page, Section } from '../../ui/page.tsx';
import { Definition } from './definition.tsx';
import { DiagnosisNotices } from '../../dialogs/diagnosis-notices.tsx';
import { dialogs } from '../../dialogs/dialogs.ts';
import { HealthBadge, UncheckedNotice } from '../../parts/webhook/health-badge.tsx';
import { MissingWebhook } from '../../parts/webhook/missing-webhook.tsx';

const arrivalSchema = z.object({ note: z.string() });

export function WebhookPage(): ReactNode {
  const { id = '' } = useParams();
  const { webhooks } = useWebhookList();
  const listed = webhooks.find((each) => refText(each) === id);
  const [lastListed, setLastListed] = useState(listed);
  if (listed && listed !== lastListed) setLastListed(listed);
  // A repair or a move deletes the webhook behind its own dialog. The address changes only when that closes.
  const isDialogOpen = useIsDialogOpen();
  const webhook =
    listed ?? (isDialogOpen && lastListed ? (successorsOf(lastListed, webhooks)[0] ?? lastListed) : undefined);
  if (webhook && isDoorbell(webhook)) return <DoorbellDetails webhook={webhook} />;
  return webhook ? <Details key={refText(webhook)} webhook={webhook} /> : <MissingWebhook id={id} />;
}

function Details({ webhook }: { webhook: Webhook }): ReactNode {
  const database = useDatabase();
  const healths = useHealth(
    database,
    useMemo(() => [webhook], [webhook]),
  );
  const health = healths.of(webhook);
  const canMove = useRelay(database).view !== undefined && !isTemporary(webhook);
  const note = arrivalSchema.safeParse(useLocation().state).data?.note;

  return (
    <Page
      title={titleOf(webhook)}
      parent={{ label: 'Webhooks', to: paths.webhooks(database.name) }}
      badge={<HealthBadge state={health.state} />}
      actions={
        <>
          <Button icon={Play} onClick={() => dialogs.invoke(webhook)}>
            Invoke
          </Button>
          <Button icon={Repeat} onClick={() => dialogs.resend(webhook)}>
            Resend
          </Button>
          {canMove && (
            <Button icon={Forward} onClick={() => relayDialogs.move(webhook)}>
              Move to the relay
            </Button>
          )}
          <ButtonLink icon={Pencil} to={paths.editWebhook(database.name, webhook)}>
            Edit
          </ButtonLink>
          <Button icon={Trash2} onClick={() => dialogs.delete([webhook])}>
            Delete
          </Button>
        </>
      }
    >
      {note && <Notice tone="info" title={note} />}
      <UnfinishedNotices only={webhook} />
      <UncheckedNotice health={healths} />
      <DiagnosisNotices webhook={webhook} health={health} />
      <ResendNotice webhook={webhook} />
      <PendingOperations webhook={webhook} />
      <Section
        title="Definition"
        actions={
          <>
            <Button small icon={Inbox} onClick={() => dialogs.testInInbox(webhook)}>
              Test in inbox
            </Button>
            <Button small icon={Code2} onClick={() => dialogs.starter(webhook)}>
              Receiver starter
            </Button>
            <ButtonLink small icon={CopyPlus} to={paths.newWebhook(database.name, { from: refText(webhook) })}>
              Duplicate
            </ButtonLink>
          </>
        }
      >
        <Definition webhook={webhook} />
      </Section>
    </Page>
  );
}
