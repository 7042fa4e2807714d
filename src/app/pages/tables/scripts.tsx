import { useQuery } from '@tanstack/react-query';
import { Play, ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDatabase } from '../../data/open-database.ts';
import { wholeSchemaQuery } from '../../data/queries.ts';
import { searchNames } from '../../parts/schema/search.ts';
import { Button } from '../../ui/button.tsx';
import { Code } from '../../ui/copy.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { showDialog } from '../../ui/dialog-host.tsx';
import { SearchBox } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Empty, Loading } from '../../ui/states.tsx';

function askToRun(script?: string): void {
  showDialog(async () => (await import('../../dialogs/script/run-script-dialog.tsx')).RunScriptDialog, { script });
}

const COLUMNS: Column<string>[] = [
  { header: 'Script', cell: (name) => <Code text={name} label={name} /> },
  {
    header: 'Action',
    headerContent: <span className="sr-only">Action</span>,
    className: 'w-28 text-right',
    cell: (name) => (
      <Button small icon={Play} aria-label={`Run ${name}…`} onClick={() => askToRun(name)}>
        Run…
      </Button>
    ),
  },
];

export function Scripts(): ReactNode {
  const { data: schema, error, refetch } = useQuery(wholeSchemaQuery(useDatabase()));
  const [search, setSearch] = useUrlState('q');
  const byName = (
    <Button icon={Play} onClick={() => askToRun()}>
      Run by name…
    </Button>
  );
  if (schema?.scripts.length === 0) {
    return (
      <Empty icon={ScrollText} title="The server lists no scripts" action={byName}>
        FileMaker Server lists them from version 26 on. An older one runs a script whose name you type.
      </Empty>
    );
  }
  const shown = schema && searchNames(schema.scripts, search);
  return (
    <>
      <div className="flex flex-wrap justify-between gap-2">
        <SearchBox label="Search scripts" value={search} onChange={setSearch} />
        {byName}
      </div>
      <ErrorNotice error={error} onRetry={refetch} />
      {!shown && !error && <Loading label="Reading the whole schema" />}
      {shown?.length === 0 && <Empty icon={ScrollText} title="No script matches" />}
      {shown && shown.length > 0 && (
        <DataTable label="Scripts" columns={COLUMNS} rows={shown} rowKey={(_, index) => index} />
      )}
    </>
  );
}
