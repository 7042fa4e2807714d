import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { isSameWebhook } from '../../../webhooks/edit/manage.ts';
import { finishEdit, undoEdit } from '../../../webhooks/edit/replace.ts';
import type { UnfinishedEdit } from '../../../webhooks/definition/unfinished.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase, useFreshWebhooks } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { savedEdits } from '../../data/saved-edit.ts';
import { QueueDownloads } from '../../parts/queue/queue-downloads.tsx';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { toast } from '../../ui/toasts.ts';
import { EditDialog } from './edit-dialog.tsx';
import { SpecChanges } from './spec-changes.tsx';

interface Props {
  edit: UnfinishedEdit;
  onClose: () => void;
}

export function FinishDialog({ edit, onClose }: Props): ReactNode {
  const database = useDatabase();
  return (
    <EditDialog
      title={`Finish the edit of ${titleOf(edit.old)}`}
      confirmLabel="Finish"
      old={edit.old}
      spec={edit.successor}
      isAdded
      run={(options) => finishEdit(database, edit, options)}
      onClose={onClose}
    />
  );
}

export function UndoDialog({ edit, onClose }: Props): ReactNode {
  const database = useDatabase();
  const { old } = edit;
  const successor = useFreshWebhooks().find((webhook) => isSameWebhook(webhook, edit.successor)) ?? edit.successor;
  const undoing = useMutation({
    mutationFn: () => undoEdit(database, { old, successor }, savedEdits),
    onSettled: () => refreshWebhooks(database),
    onSuccess: () => {
      toast({ title: `The edit is undone. ${titleOf(old)} stays as it was, with id ${old.id}.` });
      onClose();
    },
  });
  return (
    <Dialog
      title={`Undo the edit of ${titleOf(old)}?`}
      description={`The new webhook, id ${successor.id}, is deleted. The old one, id ${old.id}, stays with its queue.`}
      onClose={onClose}
      locked={undoing.isPending}
      footer={
        <>
          <Button data-autofocus onClick={onClose}>
            Cancel
          </Button>
          <Button variant="danger" busy={undoing.isPending} onClick={() => undoing.mutate()}>
            Undo
          </Button>
        </>
      }
    >
      <SpecChanges before={successor} after={old} />
      {successor.queue.length > 0 && (
        <Notice
          tone="warn"
          title={`${counted(successor.queue.length, 'entry', 'entries')} in the new webhook’s queue will be lost.`}
          actions={<QueueDownloads webhooks={[successor]} />}
        />
      )}
      <ErrorNotice error={undoing.error} />
    </Dialog>
  );
}
