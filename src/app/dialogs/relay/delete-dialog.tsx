import { useEffect, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { refreshRelay, useRelay } from '../../data/relay.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { Notice } from '../../ui/notice.tsx';
import { toast } from '../../ui/toasts.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';

export function DeleteRelayedDialog({ row: seen, onClose }: { row: RelayedRow; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const navigate = useNavigate();
  useEffect(() => void refreshRelay(database), [database]);
  // The warning follows the polls, and the relay refuses to drop more events than it names.
  const { key, title, queued, webhook } = useRelay(database).rows.find((row) => row.key === seen.key) ?? seen;
  const deletion = useRelayAction(
    async (relay) => {
      await relay.delete(key, queued);
      await navigate(paths.webhooks(database.name), { replace: true });
      toast({ title: `Deleted ${title}.` });
    },
    { onDone: onClose, inline: true },
  );
  return (
    <ConfirmDialog
      title={`Delete ${title}?`}
      description="The relay stops sending at once."
      confirmLabel="Delete"
      isDangerous
      action={deletion}
      onClose={onClose}
    >
      <p>
        Its history goes with it, and this cannot be undone. To stop for a while and lose nothing, pause it instead.
      </p>
      {queued > 0 && (
        <Notice tone="warn" title={`${counted(queued, 'undelivered event')} will be lost.`}>
          {webhook.pending > 0 && `${counted(webhook.pending, 'is', 'are')} waiting to be sent. `}
          {webhook.failed > 0 && `${formatCount(webhook.failed)} ran out of retries.`}
        </Notice>
      )}
    </ConfirmDialog>
  );
}
