import { eventStates, eventTypes, type HistoryQuery } from '../../../webhooks/relayed/api.ts';
import { useDebounced, useUrlState } from '../../ui/hooks.ts';

type FilterName = 'state' | 'type' | 'record' | 'since' | 'until';

export interface HistoryFilter {
  /** Each filter's text in the URL, and its setter. The times are local, as their inputs give them. */
  fields: Record<FilterName, ReturnType<typeof useUrlState>>;
  query: HistoryQuery;
  isFiltered: boolean;
}

const MINUTE_MS = 60_000;
const LONGEST_RECORD = 500;

/** A value in the URL that makes no sense is left out of the query. */
export function useHistoryFilter(): HistoryFilter {
  const fields = {
    state: useUrlState('state'),
    type: useUrlState('type'),
    record: useUrlState('record'),
    since: useUrlState('since'),
    until: useUrlState('until'),
  };
  const query = {
    state: eventStates.find((each) => each === fields.state[0]),
    type: eventTypes.find((each) => each === fields.type[0]),
    record: useDebounced(fields.record[0].trim().slice(0, LONGEST_RECORD), 300) || undefined,
    since: Date.parse(fields.since[0]) || undefined,
    // "Until 14:30" includes that minute.
    until: Date.parse(fields.until[0]) + MINUTE_MS - 1 || undefined,
  };
  return { fields, query, isFiltered: Object.values(query).some((value) => value !== undefined) };
}
