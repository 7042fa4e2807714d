import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { isDoorbell, titleOf } from '../../../webhooks/definition/identity.ts';
import { deleteWebhook, isSameWebhook } from '../../../webhooks/edit/manage.ts';
import { hidesOptions } from '../../../webhooks/definition/options.ts';
import { queueDepth } from '../../../webhooks/health/queue.ts';
import { MaskedUrl } from '../../parts/webhook/masked-url.tsx';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase, useFreshWebhooks } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { paths } from '../../data/paths.ts';
import { QueueDownloads } from '../../parts/queue/queue-downloads.tsx';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { toast } from '../../ui/toasts.ts';
import { OPTIONS_LOST, titleOrCount, undoDelete } from './undo-delete.ts';

export function DeleteDialog({ webhooks: chosen, onClose }: { webhooks: Webhook[]; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const current = useFreshWebhooks();
  const { id } = useParams();
  const navigate = useNavigate();
  const [remaining, setRemaining] = useState(chosen);
  // The warning follows the polls, so that the user agrees to the queue as it is now.
  const webhooks = remaining.map((seen) => current.find((other) => isSameWebhook(other, seen)) ?? seen);
  const depth = queueDepth(webhooks);

  const deletion = useMutation({
    mutationFn: async () => {
      const deleted: Webhook[] = [];
      try {
        for (const webhook of webhooks) {
          await deleteWebhook(database, webhook);
          deleted.push(webhook);
        }
        if (id !== undefined) await navigate(paths.webhooks(database.name), { replace: true });
      } finally {
        await refreshWebhooks(database);
        if (deleted.length > 0)
          toast({
            title: `Deleted ${titleOrCount(deleted)}.`,
            // Only its relay can make a doorbell.
            ...(!deleted.some(isDoorbell) && {
              action: { label: 'Undo', run: () => void undoDelete(database, deleted) },
            }),
          });
        if (deleted.length < webhooks.length) setRemaining(webhooks.slice(deleted.length));
      }
    },
    onSuccess: onClose,
  });

  return (
    <Dialog
      title={`Delete ${titleOrCount(webhooks)}?`}
      description="FileMaker stops calling the receiver at once."
      onClose={onClose}
      locked={deletion.isPending}
      footer={
        <>
          <Button data-autofocus disabledReason={deletion.isPending && 'Deleting'} onClick={onClose}>
            Cancel
          </Button>
          <Button variant="danger" busy={deletion.isPending} onClick={() => deletion.mutate()}>
            Delete
          </Button>
        </>
      }
    >
      <ul className="card divide-y">
        {webhooks.map((webhook) => (
          <li key={refText(webhook)} className="px-3 py-2">
            <p className="truncate">
              <span className="font-medium">{titleOf(webhook)}</span>{' '}
              <span className="text-ink-soft">
                · id {webhook.id} · {webhook.table}
              </span>
            </p>
            <MaskedUrl truncate url={webhook.url} owner={titleOf(webhook)} className="text-ink-soft" />
          </li>
        ))}
      </ul>
      {depth > 0 && (
        <Notice
          tone="warn"
          title={`${counted(depth, 'queued entry', 'queued entries')} will be lost.`}
          actions={<QueueDownloads webhooks={webhooks} />}
        >
          Undo does not bring a queue back. To keep these deliveries, edit or repair the webhook instead.
        </Notice>
      )}
      {webhooks.some(hidesOptions) && <p className="text-ink-soft">{OPTIONS_LOST}</p>}
      <ErrorNotice error={deletion.error} />
    </Dialog>
  );
}
