import { useState, type ReactNode } from 'react';
import { counted } from '../../../webhooks/text/format.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { Labelled } from '../../ui/field.tsx';
import { toast } from '../../ui/toasts.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';

/** Releases the records on which a script looped: all of them, or one to try a corrected script on. */
export function ReleaseDialog({ row, onClose }: { row: RelayedRow; onClose: () => void }): ReactNode {
  const { count = 0, rowIds = [] } = row.webhook.heldRecords ?? {};
  const [chosen, setChosen] = useState(count === 1 ? String(rowIds[0]) : '');
  const records = chosen ? `the record with ROWID ${chosen}` : counted(count, 'record');
  const action = useRelayAction((relay) => relay.release(row.key, chosen ? Number(chosen) : undefined), {
    inline: true,
    onDone: () => {
      toast({ title: `Released ${records}.` });
      onClose();
    },
  });
  return (
    <ConfirmDialog title={`Release ${records}?`} confirmLabel="Release" action={action} onClose={onClose}>
      <p>
        The script runs for each event that has waited, in order. If it still edits its record each time, the relay
        holds that record again after a few calls.
      </p>
      {count > 1 && (
        <Labelled label="Records to release">
          {(control) => (
            <select className="control" {...control} value={chosen} onChange={(event) => setChosen(event.target.value)}>
              <option value="">All of them</option>
              {rowIds.map((rowId) => (
                <option key={rowId} value={rowId}>
                  Only ROWID {rowId}
                </option>
              ))}
            </select>
          )}
        </Labelled>
      )}
    </ConfirmDialog>
  );
}
