import type { ReactNode } from 'react';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';

interface ConfirmDialogProps {
  title: string;
  description?: ReactNode;
  confirmLabel: string;
  isDangerous?: boolean;
  disabledReason?: string | false | undefined;
  action: { mutate: () => void; isPending: boolean; error: unknown };
  onClose: () => void;
  children?: ReactNode;
}

/** Asks before one call, and shows its error. */
export function ConfirmDialog(props: ConfirmDialogProps): ReactNode {
  const { title, description, confirmLabel, isDangerous, disabledReason, action, onClose, children } = props;
  return (
    <Dialog
      title={title}
      description={description}
      onClose={onClose}
      locked={action.isPending}
      footer={
        <>
          <Button data-autofocus disabledReason={action.isPending && 'Wait for this step to end'} onClick={onClose}>
            Cancel
          </Button>
          <Button
            variant={isDangerous ? 'danger' : 'primary'}
            busy={action.isPending}
            disabledReason={disabledReason}
            onClick={() => action.mutate()}
          >
            {confirmLabel}
          </Button>
        </>
      }
    >
      {children}
      <ErrorNotice error={action.error} />
    </Dialog>
  );
}
