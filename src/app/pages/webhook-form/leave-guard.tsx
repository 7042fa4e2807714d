import type { ReactNode } from 'react';
import { useBeforeUnload, useBlocker } from 'react-router';
import * as z from 'zod';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';

const savedSchema = z.object({ saved: z.literal(true) });

/** Asks before a changed form is left. The navigation that follows a save says so in its state. */
export function LeaveGuard({ isChanged }: { isChanged: boolean }): ReactNode {
  const blocker = useBlocker(({ nextLocation, historyAction }) => {
    // Going back to an entry that an earlier save made is leaving like any other.
    const isAfterSave = String(historyAction) === 'REPLACE' && savedSchema.safeParse(nextLocation.state).success;
    return isChanged && !isAfterSave;
  });
  useBeforeUnload((event) => isChanged && event.preventDefault());
  if (blocker.state !== 'blocked') return null;
  return (
    <Dialog
      title="Leave without saving?"
      description="What you changed in this form will be lost."
      onClose={() => blocker.reset()}
      footer={
        <>
          <Button data-autofocus onClick={() => blocker.reset()}>
            Keep editing
          </Button>
          <Button variant="danger" onClick={() => blocker.proceed()}>
            Leave
          </Button>
        </>
      }
    />
  );
}
