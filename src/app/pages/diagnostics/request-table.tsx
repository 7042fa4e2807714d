import { Activity } from 'lucide-react';
import type { ReactNode } from 'react';
import { decodeLeniently } from '../../../filemaker/address.ts';
import type { RequestRecord } from '../../../filemaker/transport.ts';
import { formatCount } from '../../../webhooks/text/format.ts';
import { requestLog } from '../../data/request-log.ts';
import { Badge } from '../../ui/badge.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { Empty } from '../../ui/states.tsx';
import { useStore } from '../../ui/store.ts';

const columns: Column<RequestRecord>[] = [
  {
    header: 'Time',
    className: 'w-32 text-ink-soft',
    cell: ({ startedAt }) => new Date(startedAt).toLocaleTimeString(),
  },
  {
    header: 'Status',
    className: 'w-36',
    cell: ({ status, error }) => {
      const isCancelled = error?.kind === 'cancelled';
      const isBad = error !== undefined || (status ?? 0) >= 400;
      return (
        <Badge tone={isCancelled ? 'neutral' : isBad ? 'danger' : 'ok'} title={error?.message}>
          {isCancelled ? 'Cancelled' : (status ?? 'No answer')}
          {error?.code !== undefined && ` · error ${error.code}`}
        </Badge>
      );
    },
  },
  {
    header: 'Request',
    cell: ({ method, url }) => (
      <code title={url}>
        {method} {decodeLeniently(url)}
      </code>
    ),
  },
  { header: 'Took', className: 'w-24 text-right', cell: ({ durationMs }) => `${formatCount(durationMs)} ms` },
];

export function RequestTable(): ReactNode {
  const requests = useStore(requestLog);
  if (requests.length === 0) return <Empty icon={Activity} title="No request yet" />;
  return (
    <DataTable
      label="Recent requests"
      rows={requests}
      rowKey={(_, index) => index}
      columns={columns}
      rowHeight={34}
      minWidth={720}
      maxHeight="max-h-96"
    />
  );
}
