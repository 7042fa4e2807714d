import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { EntryState, PlacedEntry } from '../../../webhooks/health/queue.ts';
import { formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { Badge, type Tone } from '../../ui/badge.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';

export const entryStyles: Record<EntryState, { label: string; tone: Tone }> = {
  blocking: { label: 'Blocking', tone: 'danger' },
  failed: { label: 'Failed', tone: 'danger' },
  blocked: { label: 'Held up', tone: 'neutral' },
  waiting: { label: 'Waiting', tone: 'info' },
};

const MAX_LINKS = 3;
const none = <span className="text-ink-soft">–</span>;

function RowLinks({ table, rowIds }: { table: string; rowIds: readonly number[] }): ReactNode {
  const { name } = useDatabase();
  if (rowIds.length === 0) return none;
  return (
    <span title={rowIds.slice(0, 200).join(', ')}>
      {rowIds.slice(0, MAX_LINKS).map((id, index) => (
        <Fragment key={index}>
          {index > 0 && ', '}
          {id < 1 ? (
            `${id} (all records)`
          ) : (
            <Link to={paths.records(name, table, { row: String(id) })} className="link">
              {id}
            </Link>
          )}
        </Fragment>
      ))}
      {rowIds.length > MAX_LINKS && ` +${formatCount(rowIds.length - MAX_LINKS)}`}
    </span>
  );
}

export function EntryTable({
  label,
  table,
  entries,
}: {
  label: string;
  table: string;
  entries: readonly PlacedEntry[];
}): ReactNode {
  const columns: Column<PlacedEntry>[] = [
    { header: 'No.', className: 'w-16 text-right text-ink-soft', cell: ({ position }) => position },
    {
      header: 'State',
      className: 'w-24',
      cell: ({ state }) => <Badge tone={entryStyles[state].tone}>{entryStyles[state].label}</Badge>,
    },
    { header: 'Operation', className: 'w-24', cell: ({ operation }) => <code>{operation}</code> },
    { header: 'Row ids', className: 'w-44', cell: ({ rowIds }) => <RowLinks table={table} rowIds={rowIds} /> },
    { header: 'Status', className: 'w-26', cell: ({ status }) => <code>{status}</code> },
    { header: 'Error', className: 'w-18 text-right', cell: ({ errorCode }) => errorCode || none },
    {
      header: 'Message',
      cell: ({ errorMessage }) => (errorMessage ? <code title={errorMessage}>{errorMessage}</code> : none),
    },
    { header: 'Attempts', className: 'w-22 text-right', cell: ({ attempts }) => formatCount(attempts) },
  ];
  return (
    <DataTable
      label={label}
      columns={columns}
      rows={entries}
      rowKey={({ position }) => position}
      rowHeight={34}
      minWidth={900}
      maxHeight="max-h-96"
    />
  );
}
