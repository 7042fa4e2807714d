import type { ReactNode } from 'react';
import type { MirrorColumns } from '../../../webhooks/relayed/mirror-api.ts';
import { DataTable, type Column } from '../../ui/data-table.tsx';

const name = (text: string): ReactNode => (
  <span className="font-mono" title={text}>
    {text}
  </span>
);

const COLUMNS: Column<MirrorColumns[number]>[] = [
  { header: 'Field', cell: ({ field }) => name(field) },
  { header: 'Column', cell: (column) => name(column.name) },
  {
    header: 'Type',
    className: 'w-32 max-sm:hidden',
    cell: ({ type }) => <span className="text-ink-soft">{type}</span>,
  },
];

/** Which field goes to which column of a mirror. */
export function MirrorColumnList({ columns }: { columns: MirrorColumns }): ReactNode {
  return (
    <div className="space-y-2">
      <DataTable
        label="Columns"
        columns={COLUMNS}
        rows={columns}
        rowKey={(column) => column.name}
        rowHeight={32}
        maxHeight="max-h-[55vh]"
      />
      <p className="text-xs text-ink-soft">
        Each row also has <code>_rowid</code>, the primary key, <code>_modid</code> and <code>_synced_at</code>. A
        column keeps its name for good.
      </p>
    </div>
  );
}
