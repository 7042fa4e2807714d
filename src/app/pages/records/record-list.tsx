import { useQuery } from '@tanstack/react-query';
import { FunnelX, Rows3, X } from 'lucide-react';
import { memo, useMemo, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Table } from '../../../filemaker/schema.ts';
import { crowdsUrl } from '../../../webhooks/check/url-length.ts';
import { someOf } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { credentialsFor, useSession } from '../../data/session.ts';
import { Button } from '../../ui/button.tsx';
import { CopyButton } from '../../ui/copy.tsx';
import { Select } from '../../ui/field.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { namesToRead, readColumns } from '../../parts/records/columns.ts';
import { curlCommand, requestUrl, type Target } from './copy-request.ts';
import { Pager } from '../../parts/records/pager.tsx';
import { countQuery, filterError, pageQuery, refetchRecords } from '../../parts/records/queries.ts';
import { pageQueries, type PageRequest, type Sort } from '../../parts/records/read-records.ts';
import { RecordGrid } from '../../parts/records/record-grid.tsx';
import { PAGE_SIZES, type View } from './view.ts';

/** More columns than this are paged, so that neither the server nor the browser has to do thousands at once. */
const COLUMNS_AT_ONCE = 20;

interface RecordListProps {
  table: Table;
  select: string;
  view: View;
}

export const RecordList = memo(function RecordList({ table, select, view }: RecordListProps) {
  const database = useDatabase();
  const { filter, sort, page, size, change } = view;
  const { columns, unknown } = useMemo(() => readColumns(select, table), [select, table]);
  const isSound = useMemo(() => !filterError(filter, table), [filter, table]);
  const columnPage = Math.min(view.columns, Math.ceil(columns.length / COLUMNS_AT_ONCE) || 1);
  const shown = columns.slice((columnPage - 1) * COLUMNS_AT_ONCE, columnPage * COLUMNS_AT_ONCE);

  const request = { table: table.name, filter, sort, skip: (page - 1) * size, top: size };
  const records = useQuery({ ...pageQuery(database, shown, request), enabled: isSound });
  const count = useQuery({ ...countQuery(database, table.name, filter), enabled: isSound });
  const { data, error, isPlaceholderData } = records;
  const onSort = (next?: Sort): void =>
    change({ sort: next?.name ?? '', order: next?.descending ? 'desc' : '', page: '' });

  if (!isSound) {
    return (
      <Empty icon={FunnelX} title="The filter has a mistake, so it was not sent">
        Mend it above and apply it.
      </Empty>
    );
  }
  return (
    <div className="space-y-2.5">
      {unknown.length > 0 && (
        <Notice tone="warn" title={`Not shown, since the table has no such field: ${someOf(unknown)}`} />
      )}
      <div className="flex flex-wrap items-center gap-2">
        {crowdsUrl(database, table.name, filter) ? (
          <p className="text-xs text-ink-soft">This filter is too long for one URL, so it is run in parts.</p>
        ) : (
          <CopyButtons request={() => ({ ...request, names: namesToRead(columns) })} />
        )}
        {sort && (
          <Button small variant="quiet" icon={X} title={`Sorted by ${sort.name}`} onClick={() => onSort()}>
            Unsort
          </Button>
        )}
        {columns.length > COLUMNS_AT_ONCE && (
          <div className="ml-auto">
            <Pager
              things="columns"
              page={columnPage}
              size={COLUMNS_AT_ONCE}
              shown={shown.length}
              total={columns.length}
              onChange={(next) => change({ columns: next })}
            />
          </div>
        )}
      </div>
      {error ? (
        <ErrorNotice error={error} onRetry={() => refetchRecords(database, table.name, error)} />
      ) : !data || (data.rows.length === 0 && isPlaceholderData) ? (
        <Loading label="Reading the records" />
      ) : data.rows.length > 0 ? (
        <>
          <RecordGrid
            table={table.name}
            page={data}
            isStale={isPlaceholderData}
            sort={sort}
            onSort={onSort}
            rowIdCell={(rowId) => <RecordLink rowId={rowId} onOpen={() => change({ row: String(rowId) })} />}
          />
          <div className="flex flex-wrap items-center justify-between gap-2">
            <Select
              label="Records on a page"
              value={size}
              options={PAGE_SIZES.map((each) => [String(each), `${each} a page`])}
              onChange={(next) => change({ size: next, page: '' })}
            />
            <Pager
              things="records"
              page={page}
              size={size}
              shown={data.rows.length}
              total={count.data}
              onChange={(next) => change({ page: next })}
            />
          </div>
          {count.error && <Notice tone="warn" title={`The records could not be counted. ${count.error.message}`} />}
        </>
      ) : page > 1 ? (
        <Empty
          icon={Rows3}
          title="This page is past the last record"
          action={<Button onClick={() => change({ page: '' })}>First page</Button>}
        />
      ) : (
        <Empty icon={Rows3} title={filter ? 'No record matches the filter' : 'This table has no records'} />
      )}
    </div>
  );
});

/**
 * A click keeps the list's view, for going back. The link's href leaves it out, since it can name thousands of
 * columns.
 */
function RecordLink({ rowId, onOpen }: { rowId: number; onOpen: () => void }): ReactNode {
  return (
    <Link
      to={`?row=${rowId}`}
      aria-label={`Record ${rowId}`}
      className="link"
      onClick={(event) => {
        if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
        event.preventDefault();
        onOpen();
      }}
    >
      {rowId}
    </Link>
  );
}

function CopyButtons({ request }: { request: () => PageRequest }): ReactNode {
  const database = useDatabase();
  const session = useSession();
  const copied = (format: (target: Target, paths: string[]) => string) => (): string => {
    const { login, isSandbox } = session;
    const origin = login.server === null ? window.location.origin : `https://${login.server}`;
    const page = request();
    return format(
      { origin, credentials: credentialsFor(login, database.name), insecure: isSandbox },
      pageQueries(database, page).map((query) => database.records.path(page.table, query)),
    );
  };
  return (
    <>
      <CopyButton
        showLabel
        label="Copy as URL"
        text={copied((target, paths) => paths.map((path) => requestUrl(target, path)).join('\n'))}
      />
      <CopyButton showLabel label="Copy as curl" text={copied(curlCommand)} />
    </>
  );
}
