import type { ReactNode } from 'react';
import { signingSecret } from '../../../webhooks/relayed/definition.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { formatMoment } from '../../parts/relay/time.ts';
import { SecretValue } from '../../parts/webhook/secret-values.tsx';
import { Button } from '../../ui/button.tsx';
import { CopyButton } from '../../ui/copy.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { Notice } from '../../ui/notice.tsx';
import { ConfirmDialog } from './confirm-dialog.tsx';

export function RotateDialog({ row, onClose }: { row: RelayedRow; onClose: () => void }): ReactNode {
  const rotation = useRelayAction((relay) => relay.rotateSecret(row.key), { inline: true });
  if (rotation.data) {
    const { definition, oldSecretUntil } = rotation.data;
    const secret = signingSecret(definition) ?? '';
    return (
      <Dialog
        title="The secret is rotated"
        description={`Give the receiver the new one${oldSecretUntil ? ` before ${formatMoment(oldSecretUntil)}` : ''}.`}
        onClose={onClose}
        footer={
          <>
            <CopyButton text={secret} label="Copy the secret" showLabel className="h-8! px-3! text-sm!" />
            <Button ref={takeFocus} variant="primary" onClick={onClose}>
              Done
            </Button>
          </>
        }
      >
        <div className="card px-3.5 py-2">
          <p className="text-xs text-ink-soft">New secret</p>
          <SecretValue what="new secret" value={secret} />
        </div>
      </Dialog>
    );
  }
  return (
    <ConfirmDialog title="Rotate the signing secret?" confirmLabel="Rotate secret" action={rotation} onClose={onClose}>
      <p>
        For the next 24 hours each event is signed with both the new secret and the present one, so the receiver can
        change over without a gap.
      </p>
      {row.webhook.oldSecretUntil && (
        <Notice tone="warn" title="The last rotation has not ended.">
          The secret before the present one stops working at once. Check that the receiver no longer uses it.
        </Notice>
      )}
    </ConfirmDialog>
  );
}
