import { lazy, Suspense, type ReactNode } from 'react';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { keyOf, titleOf } from '../../../webhooks/definition/identity.ts';
import { duplicateKeys, unfinishedEdits } from '../../../webhooks/definition/unfinished.ts';
import { someOf } from '../../../webhooks/text/format.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useRelay } from '../../data/relay.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { dialogs } from '../../dialogs/dialogs.ts';

const UnfinishedMoves = lazy(async () => ({
  default: (await import('../../dialogs/relay/unfinished-moves.tsx')).UnfinishedMoves,
}));

/** No duplicate stays hidden: edits and moves that were cut off, and webhooks that share a key. */
export function UnfinishedNotices({ only }: { only?: Webhook }): ReactNode {
  const { webhooks } = useWebhookList();
  // A move keeps FileMaker's shape.
  const rows = useRelay(useDatabase()).rows.filter(({ webhook }) => webhook.definition.shape === 'filemaker');
  const concerns = (group: Webhook[]): boolean => !only || group.includes(only);
  return (
    <>
      <Suspense>{rows.length > 0 && <UnfinishedMoves webhooks={only ? [only] : webhooks} rows={rows} />}</Suspense>
      {unfinishedEdits(webhooks)
        .filter(({ old, successor }) => concerns([old, successor]))
        .map((edit) => (
          <Notice
            key={refText(edit.successor)}
            tone="warn"
            title={`An edit of ${titleOf(edit.old)} is unfinished.`}
            actions={
              <>
                <Button onClick={() => dialogs.undo(edit)}>Undo</Button>
                <Button variant="primary" onClick={() => dialogs.finish(edit)}>
                  Finish
                </Button>
              </>
            }
          >
            The old webhook (id {edit.old.id}) and the new one (id {edit.successor.id}) both exist, so a change may be
            delivered twice.
          </Notice>
        ))}
      {duplicateKeys(webhooks)
        .filter(concerns)
        .map((group) => (
          <Notice
            key={group.map(refText).join()}
            tone="warn"
            title={`Webhooks ${someOf(group.map(refText))} share the key ${group.map(keyOf)[0]}.`}
          >
            A receiver cannot tell them apart, and may get a change twice. Delete those that you do not need.
          </Notice>
        ))}
    </>
  );
}
