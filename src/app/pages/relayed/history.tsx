import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ChevronLeft, ChevronRight, History as HistoryIcon, ListFilter } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { eventStates, eventTypes } from '../../../webhooks/relayed/api.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { pollInterval } from '../../data/poll-stats.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { relayClient, useRelay } from '../../data/relay.ts';
import { PollControl } from '../../parts/queue/poll-control.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { DataTable } from '../../ui/data-table.tsx';
import { SearchBox, Select } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Section } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { useStore } from '../../ui/store.ts';
import { eventStyles } from './event-state.tsx';
import { historyColumns } from './history-columns.tsx';
import { useHistoryFilter, type HistoryFilter } from './use-history-filter.ts';

const PAGE_SIZE = 25;

interface HistoryProps {
  row: RelayedRow;
  onOpen: (seq: number) => void;
}

export function History({ row, onOpen }: HistoryProps): ReactNode {
  const filter = useHistoryFilter();
  const { updatedAt } = useRelay(useDatabase());
  const { state, type, record, since, until } = filter.fields;
  return (
    <Section title="History" actions={<PollControl asOf={updatedAt} />}>
      <div className="flex flex-wrap items-center gap-2">
        <div className="flex flex-1 max-sm:basis-full sm:max-w-xs">
          <SearchBox label="Primary key or ROWID" value={record[0]} onChange={record[1]} />
        </div>
        <Select
          label="State"
          className="max-sm:flex-1"
          value={state[0]}
          onChange={state[1]}
          options={[['', 'Any state'], ...eventStates.map((each) => [each, eventStyles[each].label] as const)]}
        />
        <Select
          label="Type"
          className="max-sm:flex-1"
          value={type[0]}
          onChange={type[1]}
          options={[['', 'Any type'], ...eventTypes.map((each) => [each, each] as const)]}
        />
        <TimeFilter label="From" field={since} />
        <TimeFilter label="Until" field={until} />
      </div>
      {/* The key starts another filter at its first page. */}
      <EventPages key={JSON.stringify(filter.query)} row={row} filter={filter} onOpen={onOpen} />
    </Section>
  );
}

function TimeFilter({ label, field }: { label: string; field: HistoryFilter['fields']['since'] }): ReactNode {
  const [value, set] = field;
  return (
    <label className="flex items-center gap-1.5 text-xs text-ink-soft max-sm:w-full">
      <span className="shrink-0 max-sm:w-8">{label}</span>
      <input
        type="datetime-local"
        className={clsx('control text-sm sm:w-auto', value === '' && 'text-ink-soft')}
        value={value}
        onChange={({ target }) => set(target.value)}
      />
    </label>
  );
}

function EventPages({ row, filter, onOpen }: HistoryProps & { filter: HistoryFilter }): ReactNode {
  const database = useDatabase();
  const relayError = useRelay(database).error;
  // Where each page after the first begins.
  const [starts, setStarts] = useState<number[]>([]);
  const query = { ...filter.query, before: starts.at(-1), limit: PAGE_SIZE };
  const intervalMs = useStore(pollInterval);
  const { data, error, refetch, isPlaceholderData } = useQuery({
    queryKey: [database.name, 'relay', 'history', row.key, query],
    queryFn: async () => (await relayClient(database)).history(row.key, query),
    placeholderData: keepPreviousData,
    refetchInterval: intervalMs > 0 && intervalMs,
    gcTime: 0,
  });

  if (!data) return error ? <ErrorNotice error={error} onRetry={refetch} /> : <Loading label="Reading the history" />;
  const { events, next } = data;
  const showAll = <ButtonLink to={paths.relayed(database.name, row.key)}>Clear the filters</ButtonLink>;
  return (
    <>
      {/* The top of the page already says when the whole relay fails. */}
      <ErrorNotice error={relayError ? undefined : error} onRetry={refetch} />
      {events.length > 0 ? (
        <DataTable
          label="Events"
          rows={events}
          rowKey={({ seq }) => seq}
          columns={historyColumns(onOpen)}
          maxHeight="max-h-[29rem]"
        />
      ) : filter.isFiltered ? (
        <Empty icon={ListFilter} title="No event matches" action={showAll} />
      ) : (
        <Empty icon={HistoryIcon} title="No events yet">
          Change a record in {row.webhook.definition.table}, or send a test.
        </Empty>
      )}
      {(next !== null || starts.length > 0) && (
        <div className="flex items-center justify-end gap-2">
          <span className="text-xs text-ink-soft">Page {starts.length + 1}</span>
          <Button
            small
            icon={ChevronLeft}
            disabledReason={starts.length === 0 && 'These are the newest'}
            onClick={() => setStarts(starts.slice(0, -1))}
          >
            Newer
          </Button>
          <Button
            small
            icon={ChevronRight}
            busy={isPlaceholderData}
            disabledReason={next === null && 'These are the oldest'}
            onClick={() => next !== null && setStarts([...starts, next])}
          >
            Older
          </Button>
        </div>
      )}
    </>
  );
}
