import type { ReactNode } from 'react';
import * as z from 'zod';
import { cellSchema, cellText, parseJson } from '../../../filemaker/json.ts';
import type { RelayEvent } from '../../../webhooks/relayed/api.ts';
import { formatMoment } from '../../parts/relay/time.ts';
import type { Column } from '../../ui/data-table.tsx';
import { EventBadge } from './event-state.tsx';

const keySchema = z.record(z.string(), cellSchema);

/** `id 1312 · ROWID 312` */
export function RecordName({ event: { key, rowId } }: { event: RelayEvent }): ReactNode {
  if (rowId === null) return <span className="text-ink-soft">–</span>;
  const fields = Object.entries(keySchema.safeParse(parseJson(key ?? '', true)).data ?? {});
  const byKey = fields.flatMap(([name, value]) => (name === 'ROWID' ? [] : `${name} ${cellText(value)}`)).join(', ');
  return (
    <code title={byKey}>
      {byKey}
      <span className="text-ink-soft">
        {byKey && ' · '}ROWID {rowId}
      </span>
    </code>
  );
}

export function historyColumns(onOpen: (seq: number) => void): Column<RelayEvent>[] {
  return [
    { header: 'State', className: 'w-33', cell: (event) => <EventBadge event={event} /> },
    {
      header: 'Event',
      className: 'max-sm:py-1.5 sm:w-46',
      cell: (event) => (
        <>
          <button
            type="button"
            aria-label={`${event.type}, event ${event.seq}`}
            className="cursor-pointer font-mono font-medium text-accent hover:underline"
            onClick={() => onOpen(event.seq)}
          >
            {event.type}
          </button>
          {event.replayOf !== null && <span className="text-xs text-ink-soft"> replay</span>}
          <div className="truncate text-xs text-ink-soft sm:hidden">
            {formatMoment(event.createdAt)}
            {event.rowId !== null && ` · ROWID ${event.rowId}`}
          </div>
        </>
      ),
    },
    { header: 'Record', className: 'max-sm:hidden xl:w-1/5', cell: (event) => <RecordName event={event} /> },
    {
      header: 'Last answer',
      className: 'text-ink-soft max-xl:hidden',
      cell: ({ summary }) => <span title={summary ?? undefined}>{summary ?? '–'}</span>,
    },
    { header: 'Attempts', className: 'w-22 text-right max-md:hidden', cell: ({ attempts }) => attempts },
    {
      header: 'Created',
      className: 'w-44 text-right text-ink-soft max-sm:hidden',
      cell: ({ createdAt }) => formatMoment(createdAt),
    },
  ];
}
