import { keepPreviousData, type UseQueryOptions } from '@tanstack/react-query';
import type { Database } from '../../../filemaker/client.ts';
import { hasKind } from '../../../filemaker/errors.ts';
import { lintFilter } from '../../../filemaker/filter/lint.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { countRows, MOST_ROWS_TO_SHOW } from '../../../webhooks/records/rows.ts';
import { refreshSchema } from '../../data/queries.ts';
import { queryClient } from '../../data/query-client.ts';
import { namesToRead, type RecordColumn } from './columns.ts';
import { readPage, type GridRow, type PageRequest } from './read-records.ts';

export interface RecordPage {
  /** Kept with the rows, which stay on screen while the next ones load. */
  columns: RecordColumn[];
  rows: GridRow[];
}

export function recordsKey(database: Database, table: string): unknown[] {
  return [database.name, 'records', table];
}

/** Refetches the records. If the error suggests that the schema changed, it reloads the schema first. */
export async function refetchRecords(database: Database, table: string, error?: unknown): Promise<void> {
  if (hasKind(error, 'field', 'no-table')) await refreshSchema(database);
  await queryClient.invalidateQueries({ queryKey: recordsKey(database, table) });
}

export function pageQuery(
  database: Database,
  columns: RecordColumn[],
  request: Omit<PageRequest, 'names'>,
): UseQueryOptions<RecordPage> {
  return {
    queryKey: [...recordsKey(database, request.table), 'page', request, columns.map(({ label }) => label)],
    queryFn: async ({ signal }) => ({
      columns,
      rows: await readPage(database, { ...request, names: namesToRead(columns) }, signal),
    }),
    placeholderData: keepPreviousData,
    gcTime: 60_000,
  };
}

/** A separate query, so that paging and sorting do not count again, and a slow count does not delay the rows. */
export function countQuery(database: Database, table: string, filter: string): UseQueryOptions<number> {
  return {
    queryKey: [...recordsKey(database, table), 'count', filter],
    queryFn: ({ signal }) => countRows(database, { table, filter }, { mostRows: MOST_ROWS_TO_SHOW, signal }),
  };
}

/** The error that keeps this filter from being sent, if it has one. */
export function filterError(filter: string, table: Table): string | undefined {
  return lintFilter(filter, table).find(({ severity }) => severity === 'error')?.message;
}
