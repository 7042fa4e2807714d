import { useQuery } from '@tanstack/react-query';
import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { decodeLeniently } from '../../../filemaker/address.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshSchema, tableQuery } from '../../data/queries.ts';
import { paths } from '../../data/paths.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { Tabs } from '../../ui/tabs.tsx';

/** Loads the table that the route names, and shows the loading or error state until it is there. */
export function RouteTable({ children }: { children: (table: Table) => ReactNode }): ReactNode {
  const database = useDatabase();
  // The router's own parameter turns a name's literal `%2F` into a slash.
  const name = decodeLeniently(useLocation().pathname.split('/')[4] ?? '');
  const { data: table, error, refetch, isFetching } = useQuery(tableQuery(database, name));
  if (table && !error) return children(table);

  return (
    <Page title={name} parent={{ label: 'Tables', to: paths.tables(database.name) }}>
      {error ? (
        <ErrorNotice error={error} onRetry={refetch} />
      ) : table === null ? (
        <Empty
          icon={SearchX}
          title={`${database.name} has no table named ${name}`}
          action={
            <>
              <ButtonLink to={paths.tables(database.name)}>Show all tables</ButtonLink>
              <Button busy={isFetching} onClick={() => void refreshSchema(database)}>
                Look again
              </Button>
            </>
          }
        >
          It may have been renamed or deleted, or this account may not see it.
        </Empty>
      ) : (
        <Loading label="Reading the fields" />
      )}
    </Page>
  );
}

interface TableFrameProps {
  table: Table;
  view: 'Fields' | 'Records';
  actions: ReactNode;
  children: ReactNode;
}

export function TableFrame({ table, view, actions, children }: TableFrameProps): ReactNode {
  const { name } = useDatabase();
  return (
    <Page
      title={table.name}
      parent={{ label: 'Tables', to: paths.tables(name) }}
      description={table.comment && <span className="wrap-anywhere">{table.comment}</span>}
      actions={actions}
    >
      <Tabs
        label="Views of the table"
        current={view}
        links={{ Fields: paths.table(name, table.name), Records: paths.records(name, table.name) }}
      />
      {children}
    </Page>
  );
}
