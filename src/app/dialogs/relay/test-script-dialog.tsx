import type { ReactNode } from 'react';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';

interface TestScriptDialogProps {
  row: RelayedRow;
  script: string;
  onSent: (seq: number) => void;
  onClose: () => void;
}

export function TestScriptDialog({ row, script, onSent, onClose }: TestScriptDialogProps): ReactNode {
  const action = useRelayAction((relay) => relay.sendTest(row.key), {
    inline: true,
    onDone: (seq) => {
      onClose();
      onSent(seq);
    },
  });
  return (
    <ConfirmDialog
      title={`Run ${script} with a test event?`}
      confirmLabel="Run script"
      isDangerous
      action={action}
      onClose={onClose}
    >
      <p>
        A test really runs the script, once, and the script may change data. The event has the type{' '}
        <code>webhook.test</code>, and names no record.
      </p>
    </ConfirmDialog>
  );
}
