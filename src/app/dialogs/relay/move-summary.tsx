import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { canBeInvoked, queuedChanges, rowIdsOf, unsendableChanges } from '../../../webhooks/edit/leftovers.ts';
import { moveDifferences, type MovePlan } from '../../../webhooks/move/move-plan.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { ChangeTable } from '../../parts/webhook/change-table.tsx';
import { Notice } from '../../ui/notice.tsx';

function Bullets({ items }: { items: string[] }): ReactNode {
  return (
    <ul className="list-disc space-y-1 pl-4">
      {items.map((item) => (
        <li key={item}>{item}</li>
      ))}
    </ul>
  );
}

/** What the user should know before a move. */
export function MoveSummary({ webhook, plan }: { webhook: Webhook; plan: MovePlan }): ReactNode {
  const { usual, particular } = moveDifferences(webhook, plan.definition);
  const changes = queuedChanges(webhook.queue);
  const queued = rowIdsOf(changes.filter(canBeInvoked)).length;
  const unsendable = unsendableChanges(changes).length;
  return (
    <>
      {plan.changes.length > 0 && (
        <div className="space-y-1.5">
          <h3 className="font-semibold">
            {plan.isResumed ? 'How the relayed webhook differs' : 'Repaired on the way'}
          </h3>
          <ChangeTable changes={plan.changes} />
        </div>
      )}
      {queued + unsendable > 0 && (
        <Notice tone="info" title="This webhook has a queue.">
          {queued > 0 && `The relay takes over ${counted(queued, 'queued record')}. `}
          {unsendable > 0 &&
            `It cannot send ${counted(unsendable, 'queued change')}, and you are asked before any is dropped.`}
        </Notice>
      )}
      {particular.length > 0 && (
        <Notice tone="warn" title="Check that the receiver can take this">
          <Bullets items={particular} />
        </Notice>
      )}
      {/* It takes the focus so that the keyboard can scroll the dialog, which has no control here. */}
      <div role="group" aria-label="What will differ" tabIndex={0} className="space-y-1.5 rounded-md">
        <h3 className="font-semibold">What will differ</h3>
        <Bullets items={usual} />
      </div>
    </>
  );
}
