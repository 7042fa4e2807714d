import { useIsFetching } from '@tanstack/react-query';
import { Eye, RotateCw } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { Table } from '../../../filemaker/schema.ts';
import { useDatabase } from '../../data/open-database.ts';
import { FieldPicker } from '../../parts/field-picker/field-picker.tsx';
import { FilterField } from '../../parts/filter/filter-field.tsx';
import { paths } from '../../data/paths.ts';
import { RouteTable, TableFrame } from '../../parts/schema/table-frame.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { useDebounced, useUrlState } from '../../ui/hooks.ts';
import { defaultSelect } from '../../parts/records/columns.ts';
import { filterError, refetchRecords, recordsKey } from '../../parts/records/queries.ts';
import { RecordList } from './record-list.tsx';
import { SingleRecord } from './single-record.tsx';
import { useView, type View } from './view.ts';

export function RecordsPage(): ReactNode {
  return <RouteTable>{(table) => <Records key={table.name} table={table} />}</RouteTable>;
}

function Records({ table }: { table: Table }): ReactNode {
  const database = useDatabase();
  const view = useView(table);
  const [chosen, setChosen] = useUrlState('select');
  const select = useMemo(() => chosen || defaultSelect(table), [chosen, table]);
  // Several columns picked in a row make one request.
  const settled = useDebounced(select);
  const [typed, setTyped] = useState(view.filter);
  const [applied, setApplied] = useState(view.filter);
  if (applied !== view.filter) {
    setApplied(view.filter);
    setTyped(view.filter);
  }
  // Uses the typed filter even if it is not applied yet. Without it, the new webhook would watch every record.
  const watch = paths.newWebhook(database.name, { table: table.name, select, filter: typed.trim() });

  return (
    <TableFrame
      table={table}
      view="Records"
      actions={
        <>
          <RefreshButton table={table.name} />
          {view.row === null && (
            <ButtonLink variant="primary" icon={Eye} to={watch}>
              Watch these records
            </ButtonLink>
          )}
        </>
      }
    >
      {view.row === null ? (
        <>
          <div className="grid gap-x-6 gap-y-4 lg:grid-cols-[5fr_4fr]">
            <FilterForm table={table} view={view} text={typed} setText={setTyped} />
            <FieldPicker label="Columns" table={table} value={select} onChange={(next) => setChosen(next || 'ROWID')} />
          </div>
          <RecordList table={table} select={settled} view={view} />
        </>
      ) : (
        <SingleRecord
          key={view.row}
          table={table}
          row={view.row}
          select={chosen}
          back={view.link({ row: '', q: '', calculations: '', fields: '' })}
        />
      )}
    </TableFrame>
  );
}

function RefreshButton({ table }: { table: string }): ReactNode {
  const database = useDatabase();
  const busy = useIsFetching({ queryKey: recordsKey(database, table) }) > 0;
  return (
    <Button icon={RotateCw} busy={busy} onClick={() => void refetchRecords(database, table)}>
      Refresh
    </Button>
  );
}

interface FilterFormProps {
  table: Table;
  view: View;
  text: string;
  setText: (text: string) => void;
}

/** What is typed reaches the URL, and so the server, only when it is applied and has no error. */
function FilterForm({ table, view, text, setText }: FilterFormProps): ReactNode {
  const [refused, setRefused] = useState<string>();

  function apply(filter: string): void {
    setText(filter);
    if (filterError(filter, table)) setRefused(filter);
    else if (filter.trim() !== view.filter) view.change({ filter: filter.trim(), page: '' });
  }

  return (
    <div className="min-w-0 space-y-2">
      <FilterField table={table} value={text} onChange={setText} onSubmit={() => apply(text)} />
      <div className="flex flex-wrap items-center gap-2">
        <Button small onClick={() => apply(text)}>
          Apply filter
        </Button>
        {view.filter !== '' && (
          <Button small variant="quiet" onClick={() => apply('')}>
            Remove filter
          </Button>
        )}
        <p role="status" className="text-xs text-ink-soft">
          {refused === text ? 'Not sent: mend the filter first.' : text.trim() !== view.filter && 'Not applied yet.'}
        </p>
      </div>
    </div>
  );
}
