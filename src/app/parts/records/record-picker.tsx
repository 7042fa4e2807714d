import { useQuery } from '@tanstack/react-query';
import { Rows3 } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { FileMakerError, hasKind, isRefusal } from '../../../filemaker/errors.ts';
import type { Table } from '../../../filemaker/schema.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableQuery } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { selectionColumn } from '../../ui/data-table.tsx';
import { Checkbox } from '../../ui/field.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { defaultSelect, isPlain, readColumns, type RecordColumn } from './columns.ts';
import { Pager } from './pager.tsx';
import { countQuery, filterError, pageQuery } from './queries.ts';
import type { GridRow, Sort } from './read-records.ts';
import { RecordGrid } from './record-grid.tsx';

interface RecordPickerProps {
  webhook: Webhook;
  selected: ReadonlySet<number>;
  onChange: (rowIds: Set<number>) => void;
}

const PAGE_SIZE = 8;
const MAX_COLUMNS = 5;

export function RecordPicker(props: RecordPickerProps): ReactNode {
  const { data: table, error, refetch } = useQuery(tableQuery(useDatabase(), props.webhook.table));
  if (error) return <ErrorNotice error={error} onRetry={refetch} />;
  if (table === null) return <ErrorNotice error={new FileMakerError('no-table')} />;
  return table ? <Picker {...props} table={table} /> : <Loading label="Reading the fields" />;
}

/** The webhook's own fields first, as far as they exist; then others, so that records can be told apart. */
function pickerColumns(select: string, table: Table): RecordColumn[] {
  const columns = [select, defaultSelect(table)].flatMap((each) => readColumns(each, table).columns);
  const byLabel = new Map(columns.filter(({ field }) => isPlain(field)).map((column) => [column.label, column]));
  return [...byLabel.values()].slice(0, MAX_COLUMNS);
}

function Picker({ webhook, selected, onChange, table }: RecordPickerProps & { table: Table }): ReactNode {
  const database = useDatabase();
  const [onlyMatching, setOnlyMatching] = useState(true);
  const [page, setPage] = useState(1);
  const [sort, setSort] = useState<Sort>();
  const columns = useMemo(() => pickerColumns(webhook.select, table), [webhook.select, table]);

  const own = webhook.filter.trim();
  const mistake = useMemo(() => filterError(own, table), [own, table]);
  const trial = useQuery({ ...countQuery(database, table.name, own), enabled: own !== '' && !mistake });
  const isRefused = own !== '' && (isRefusal(trial.error) || hasKind(trial.error, 'too-large'));
  const fault = mistake ?? (isRefused ? trial.error?.message : undefined);
  const filter = onlyMatching && !fault ? own : '';

  const request = { table: table.name, filter, sort, skip: (page - 1) * PAGE_SIZE, top: PAGE_SIZE };
  const { data, error, refetch, isPlaceholderData } = useQuery(pageQuery(database, columns, request));
  const total = useQuery(countQuery(database, table.name, filter)).data;
  const rows = data?.rows ?? [];
  const restart = (next?: Sort): void => {
    setSort(next);
    setPage(1);
  };

  return (
    <div className="min-w-0 space-y-2.5">
      {fault && (
        <Notice tone="warn" title="The webhook’s filter does not work, so all records are listed.">
          {fault}
        </Notice>
      )}
      <div className="flex flex-wrap items-center justify-end gap-2">
        {own !== '' && !fault && (
          <div className="mr-auto">
            <Checkbox
              label="Only records that match the webhook’s filter"
              checked={onlyMatching}
              onChange={({ target }) => {
                setOnlyMatching(target.checked);
                setPage(1);
              }}
            />
          </div>
        )}
        {rows.length > 0 && (
          <Pager things="records" page={page} size={PAGE_SIZE} shown={rows.length} total={total} onChange={setPage} />
        )}
      </div>
      {error ? (
        <ErrorNotice error={error} onRetry={sort ? () => restart() : refetch} />
      ) : !data || (rows.length === 0 && isPlaceholderData) ? (
        <Loading label="Reading the records" />
      ) : rows.length > 0 ? (
        <RecordGrid
          table={table.name}
          page={data}
          isStale={isPlaceholderData}
          sort={sort}
          onSort={restart}
          selection={selectionColumn<GridRow, number>({
            keys: rows.map(({ rowId }) => rowId),
            keyOf: ({ rowId }) => rowId,
            nameOf: ({ rowId }) => `record ${rowId}`,
            selected,
            onChange,
          })}
        />
      ) : page > 1 ? (
        <Empty icon={Rows3} title="No more records" action={<Button onClick={() => setPage(1)}>First page</Button>} />
      ) : (
        <Empty icon={Rows3} title={filter ? 'No record matches the filter' : 'This table has no records'} />
      )}
    </div>
  );
}
