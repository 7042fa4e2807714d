import type { ReactNode } from 'react';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { movedCopyOf } from '../../../webhooks/move/move-plan.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { relayDialogs } from './dialogs.ts';

/** A notice for each of these direct webhooks that one of these relayed ones was made from. */
export function UnfinishedMoves({ webhooks, rows }: { webhooks: Webhook[]; rows: readonly RelayedRow[] }): ReactNode {
  const definitions = rows.map(({ webhook }) => webhook.definition);
  return webhooks.map(
    (webhook) =>
      movedCopyOf(webhook, definitions) && (
        <Notice
          key={refText(webhook)}
          tone="warn"
          title={`The move of ${titleOf(webhook)} to the relay is unfinished.`}
          actions={
            <Button variant="primary" onClick={() => relayDialogs.move(webhook)}>
              Finish the move
            </Button>
          }
        >
          The direct webhook (id {webhook.id}) and the relayed one both send, so a change may arrive twice. To go back,
          delete the relayed one.
        </Notice>
      ),
  );
}
