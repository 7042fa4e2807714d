import type { ReactNode } from 'react';
import type { LivePlan } from '../../../webhooks/live/plan.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Notice } from '../../ui/notice.tsx';

interface Props {
  plan: LivePlan;
  onStart: () => void;
  onClose: () => void;
}

export function LivePlanDialog({ plan: { actions, notes, warning }, onStart, onClose }: Props): ReactNode {
  return (
    <Dialog
      title="Run the live test?"
      description="It takes up to a few minutes, and will:"
      onClose={onClose}
      footer={
        <>
          <Button data-autofocus onClick={onClose}>
            Cancel
          </Button>
          <Button variant="primary" onClick={onStart}>
            Create the table and run
          </Button>
        </>
      }
    >
      {/* On a phone this scrolls, and holds nothing else that the keyboard could reach. */}
      <div role="group" aria-label="The plan" tabIndex={0} className="space-y-4">
        <ol className="list-decimal space-y-1.5 pl-5 wrap-anywhere marker:text-ink-soft">
          {actions.map((action) => (
            <li key={action}>{action}</li>
          ))}
        </ol>
        <p className="text-ink-soft">{notes.join(' ')}</p>
        {warning && (
          <Notice tone="warn" title={warning.title}>
            {warning.text}
          </Notice>
        )}
      </div>
    </Dialog>
  );
}
