import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { ArrowLeft, SearchX } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { cellText } from '../../../filemaker/json.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { useDatabase } from '../../data/open-database.ts';
import { searchOwnFields } from '../../parts/schema/search.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { Checkbox, SearchBox } from '../../ui/field.tsx';
import { useDebounced, useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Section } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { CellValue, FullValue } from '../../parts/records/cell-value.tsx';
import { cellOf, isSlowToRead, namesToRead, readColumns, type RecordColumn } from '../../parts/records/columns.ts';
import { ContainerButton } from '../../parts/records/container-button.tsx';
import { Pager } from '../../parts/records/pager.tsx';
import { refetchRecords, recordsKey } from '../../parts/records/queries.ts';
import { readRecord, type GridRow } from '../../parts/records/read-records.ts';

const FIELDS_AT_ONCE = 50;
const LONGEST_INLINE = 2000;

interface SingleRecordProps {
  table: Table;
  /** The row id as written in the URL, which may be invalid. */
  row: string;
  /** Calculations and summaries that the grid shows are shown here too. */
  select: string;
  back: string;
}

export function SingleRecord({ table, row, select, back }: SingleRecordProps): ReactNode {
  return (
    <Section
      title={`Record ${row.slice(0, 20)}`}
      actions={
        <ButtonLink small icon={ArrowLeft} to={back}>
          All records
        </ButtonLink>
      }
    >
      {/^[1-9]\d{0,14}$/.test(row) ? (
        <Fields table={table} rowId={Number(row)} select={select} />
      ) : (
        <Empty icon={SearchX} title="No record has this ROWID">
          A ROWID is a whole number from 1. In a queue, -1 stands for the deletion of all records.
        </Empty>
      )}
    </Section>
  );
}

function Fields({ table, rowId, select }: { table: Table; rowId: number; select: string }): ReactNode {
  const database = useDatabase();
  const [search, setSearch] = useUrlState('q');
  const [calculations, setCalculations] = useUrlState('calculations');
  const [wantedPage, setPage] = useUrlState('fields');
  const query = useDebounced(search);
  const fields = useMemo(() => {
    const chosen = new Set(readColumns(select, table).columns.map(({ field }) => field));
    return searchOwnFields(table, query).filter((field) => calculations || !isSlowToRead(field) || chosen.has(field));
  }, [table, select, query, calculations]);
  const page = Math.max(1, Math.min(parseInt(wantedPage) || 1, Math.ceil(fields.length / FIELDS_AT_ONCE)));
  const columns = fields
    .slice((page - 1) * FIELDS_AT_ONCE, page * FIELDS_AT_ONCE)
    .map((field) => ({ label: field.name, field }));

  const { data, error } = useQuery({
    queryKey: [...recordsKey(database, table.name), 'record', rowId, columns.map(({ label }) => label)],
    queryFn: async ({ signal }) => ({
      columns,
      record: await readRecord(database, { table: table.name, names: namesToRead(columns), rowId }, signal),
    }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const record = data?.record;
  if (record === null && !error) {
    return (
      <Empty icon={SearchX} title={`Record ${rowId} no longer exists`}>
        It was deleted, or this account may not see it. ROWID is FileMaker’s own number, not the primary key.
      </Empty>
    );
  }

  return (
    <>
      <div className="flex flex-wrap items-center gap-x-4 gap-y-2">
        <SearchBox label="Search fields" value={search} onChange={setSearch} />
        {table.fields.some(isSlowToRead) && (
          <Checkbox
            label="Read calculations and summaries"
            checked={calculations !== ''}
            onChange={({ target }) => setCalculations(target.checked ? '1' : '')}
          />
        )}
        {fields.length > FIELDS_AT_ONCE && (
          <div className="ml-auto">
            <Pager
              things="fields"
              page={page}
              size={FIELDS_AT_ONCE}
              shown={columns.length}
              total={fields.length}
              onChange={(next) => setPage(String(next))}
            />
          </div>
        )}
      </div>
      {error ? (
        <ErrorNotice error={error} onRetry={() => refetchRecords(database, table.name, error)} />
      ) : !record ? (
        <Loading label="Reading the record" />
      ) : data.columns.length === 0 ? (
        <Empty icon={SearchX} title="No field matches" />
      ) : (
        <dl className="card divide-y">
          {data.columns.map((column) => (
            <div key={column.label} className="grid gap-x-4 px-3.5 py-1.5 leading-6.5 sm:grid-cols-[14rem_1fr]">
              <dt className="font-mono wrap-anywhere whitespace-pre-wrap text-ink-soft">{column.label}</dt>
              <dd className="min-w-0 tabular-nums">
                <Value table={table.name} record={record} column={column} />
              </dd>
            </div>
          ))}
        </dl>
      )}
    </>
  );
}

function Value({ table, record, column }: { table: string; record: GridRow; column: RecordColumn }): ReactNode {
  if (column.field.type === 'container') return <ContainerButton table={table} rowId={record.rowId} column={column} />;
  const cell = cellOf(record.values, column);
  if (cellText(cell).length <= LONGEST_INLINE) return <FullValue cell={cell} />;
  return <CellValue cell={cell} name={`${column.label} of record ${record.rowId}`} />;
}
