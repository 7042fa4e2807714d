import { useQuery } from '@tanstack/react-query';
import { Table2 } from 'lucide-react';
import { useDeferredValue, useState, type ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { useDatabase } from '../../data/open-database.ts';
import { tableNamesQuery, tableQuery, wholeSchemaQuery } from '../../data/queries.ts';
import { paths } from '../../data/paths.ts';
import { SearchBox } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { RefreshSchemaButton } from './refresh-schema-button.tsx';
import { Scripts } from './scripts.tsx';
import { SearchResults } from './search-results.tsx';
import { Tabs } from '../../ui/tabs.tsx';

export function TablesPage(): ReactNode {
  const database = useDatabase();
  const { data: names, error, refetch } = useQuery(tableNamesQuery(database));
  const view = useSearchParams()[0].get('view') === 'scripts' ? 'Scripts' : 'Tables';
  const here = paths.tables(database.name);

  return (
    <Page
      title="Tables"
      description={
        <>
          The {view === 'Scripts' ? 'scripts' : 'table occurrences'} that this account can see.{' '}
          <ServerVersion table={names?.[0]} />
        </>
      }
      actions={<RefreshSchemaButton />}
    >
      <Tabs label="Parts of the schema" current={view} links={{ Tables: here, Scripts: `${here}?view=scripts` }} />
      {view === 'Scripts' ? (
        <Scripts />
      ) : (
        <>
          <ErrorNotice error={error} onRetry={refetch} />
          {!names && !error && <Loading label="Listing the tables" />}
          {names?.length === 0 && (
            <Empty icon={Table2} title="This account sees no tables">
              Its privilege set decides which tables OData lists.
            </Empty>
          )}
          {names && names.length > 0 && <Search names={names} />}
        </>
      )}
    </Page>
  );
}

function Search({ names }: { names: string[] }): ReactNode {
  const [search, setSearch] = useUrlState('q');
  const query = useDeferredValue(search.trim());
  return (
    <div className="grid items-center gap-x-4 gap-y-3 *:min-w-0 sm:grid-cols-[20rem_minmax(0,1fr)]">
      <SearchBox label="Search tables and fields" value={search} onChange={setSearch} />
      <SearchResults names={names} query={query} />
    </div>
  );
}

/** The version is only in `$metadata`, which some servers only send whole, so it is read only on request. */
function ServerVersion({ table = '' }: { table: string | undefined }): ReactNode {
  const database = useDatabase();
  const [asked, setAsked] = useState(false);
  const { data, error, isFetching } = useQuery({ ...tableQuery(database, table), enabled: asked });
  const whole = useQuery({ ...wholeSchemaQuery(database), enabled: false }).data;
  const version = whole?.version ?? database.schema.version;
  if (version !== undefined) return `Server version ${version}.`;
  if (isFetching) return 'Reading the server’s version…';
  if (error) return `The server’s version is unknown. ${error.message}`;
  if (data) return 'The server does not state its version.';
  return (
    table !== '' && (
      <button type="button" className="link cursor-pointer" onClick={() => setAsked(true)}>
        Show server version
      </button>
    )
  );
}
