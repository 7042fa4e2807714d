import { useQuery } from '@tanstack/react-query';
import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDatabase } from '../../data/open-database.ts';
import { wholeSchemaQuery } from '../../data/queries.ts';
import { Code } from '../../ui/copy.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { SearchBox } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { searchNames } from '../../parts/schema/search.ts';

const COLUMNS: Column<string>[] = [{ header: 'Script', cell: (name) => <Code text={name} label={name} /> }];

export function Scripts(): ReactNode {
  const { data: schema, error, refetch } = useQuery(wholeSchemaQuery(useDatabase()));
  const [search, setSearch] = useUrlState('q');
  if (error) return <ErrorNotice error={error} onRetry={refetch} />;
  if (!schema) return <Loading label="Reading the whole schema" />;
  if (schema.scripts.length === 0) {
    return (
      <Empty icon={ScrollText} title="The server lists no scripts">
        FileMaker Server lists them from version 26 on.
      </Empty>
    );
  }
  const shown = searchNames(schema.scripts, search);
  return (
    <>
      <SearchBox label="Search scripts" value={search} onChange={setSearch} />
      {shown.length > 0 ? (
        <DataTable label="Scripts" columns={COLUMNS} rows={shown} rowKey={(_, index) => index} />
      ) : (
        <Empty icon={ScrollText} title="No script matches" />
      )}
    </>
  );
}
