import type { ReactNode } from 'react';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { toast } from '../../ui/toasts.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';

interface DeletionsDialogProps {
  /** As the user saw it. The relay refuses the decision if more deletions are held by now. */
  row: RelayedRow;
  decision: 'send' | 'keep';
  onClose: () => void;
}

export function DeletionsDialog({ row, decision, onClose }: DeletionsDialogProps): ReactNode {
  const { count = 0, of = 0 } = row.webhook.reading.heldDeletions ?? {};
  const deletions = counted(count, 'deletion');
  const isSent = decision === 'send';
  const action = useRelayAction((relay) => relay.decideDeletions(row.key, decision, count), {
    inline: true,
    onDone: () => {
      toast({ title: isSent ? `Sending ${deletions}.` : `Discarded ${deletions}.` });
      onClose();
    },
  });
  return (
    <ConfirmDialog
      title={`${isSent ? 'Send' : 'Discard'} ${deletions}?`}
      description={`${formatCount(count)} of ${counted(of, 'record')} are gone from ${row.webhook.definition.table} or its filter.`}
      confirmLabel={isSent ? 'Send deletions' : 'Discard deletions'}
      isDangerous
      action={action}
      onClose={onClose}
    >
      <p>
        {isSent
          ? 'The receiver is told to delete them. The relay sweeps once more first, and leaves out any record that has come back.'
          : 'The receiver is never told, so it keeps these records and no longer equals the table. This cannot be undone.'}
      </p>
      <p className="text-ink-soft">
        If the records went by mistake, cancel and restore them in FileMaker. The next sweep then ends the hold.
      </p>
    </ConfirmDialog>
  );
}
