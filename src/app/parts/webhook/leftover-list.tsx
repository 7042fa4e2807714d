import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { isUndelivered, leftoverReasons, type Leftover } from '../../../webhooks/edit/leftovers.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import type { ExportRow } from '../../../webhooks/health/queue.ts';
import { Downloads } from '../queue/queue-downloads.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';

const reasonText = ({ reason, detail }: Leftover): string => leftoverReasons[reason] + (detail ? `: ${detail}` : '');

const COLUMNS: Column<Leftover>[] = [
  { header: 'Operation', className: 'w-18 max-sm:pr-0 sm:w-24', cell: ({ operation }) => <code>{operation}</code> },
  { header: 'Row id', className: 'w-15 text-right max-sm:px-0 sm:w-20', cell: ({ rowId }) => rowId ?? '–' },
  {
    header: 'Why',
    cell: (leftover) => (
      <span title={reasonText(leftover)} className="line-clamp-2 whitespace-normal max-sm:text-xs">
        {leftoverReasons[leftover.reason]}
      </span>
    ),
  },
];

/** The queued changes of `webhook` that an edit did not send. */
export function LeftoverList({ webhook, leftovers }: { webhook: Webhook; leftovers: readonly Leftover[] }): ReactNode {
  const rows = (): ExportRow[] =>
    leftovers.map((leftover) => ({
      webhookId: webhook.id,
      webhook: titleOf(webhook),
      table: webhook.table,
      operation: leftover.operation,
      rowId: leftover.rowId ?? '',
      reason: reasonText(leftover),
    }));
  return (
    <div className="space-y-2">
      <DataTable
        label={leftovers.some(isUndelivered) ? 'Changes that were not delivered' : 'Changes that cannot be sent again'}
        columns={COLUMNS}
        rows={leftovers}
        rowKey={(_, index) => index}
        rowHeight={40}
        maxHeight="max-h-56"
      />
      <div className="flex items-center gap-2">
        <span className="text-ink-soft">Keep this list:</span>
        <Downloads what="dropped" rows={rows} />
      </div>
    </div>
  );
}
