import { Plus, SearchX } from 'lucide-react';
import { memo, useDeferredValue, useMemo, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Field, Table } from '../../../filemaker/schema.ts';
import { refText } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { useRelay } from '../../data/relay.ts';
import { useHealth } from '../../data/use-health.ts';
import { paths } from '../../data/paths.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { Code } from '../../ui/copy.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { SearchBox } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { Facts } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';
import { HealthBadge } from '../../parts/webhook/health-badge.tsx';
import { FieldDialog, FieldOptions, FieldType } from './field-facts.tsx';
import { RefreshSchemaButton } from './refresh-schema-button.tsx';
import { ScrollToTop } from '../../ui/scroll-to-top.tsx';
import { searchOwnFields } from '../../parts/schema/search.ts';
import { RouteTable, TableFrame } from '../../parts/schema/table-frame.tsx';

const LINKS = 'flex max-h-28 flex-wrap gap-x-4 overflow-y-auto wrap-anywhere';

export function TablePage(): ReactNode {
  const { name } = useDatabase();
  return (
    <RouteTable>
      {(table) => (
        <TableFrame
          key={table.name}
          table={table}
          view="Fields"
          actions={
            <>
              <RefreshSchemaButton />
              <ButtonLink variant="primary" icon={Plus} to={paths.newWebhook(name, { table: table.name })}>
                New webhook
              </ButtonLink>
            </>
          }
        >
          <TableFacts table={table} />
          <Fields table={table} />
        </TableFrame>
      )}
    </RouteTable>
  );
}

function TableFacts({ table }: { table: Table }): ReactNode {
  const database = useDatabase();
  const { webhooks } = useWebhookList();
  const own = useMemo(
    () => webhooks.filter((each) => each.table === table.id || each.table.toLowerCase() === table.name.toLowerCase()),
    [webhooks, table],
  );
  const health = useHealth(database, own);
  const key = table.fields.filter((field) => field.key).map(({ name }) => name);
  const none = (text: string): ReactNode => <span className="text-ink-soft">{text}</span>;
  const relations = table.relations.map((name) => (
    <Link key={name} to={paths.table(database.name, name)} className="link">
      {name}
    </Link>
  ));
  const relayed = useRelay(database)
    .rows.filter(({ webhook }) => webhook.definition.table === table.name)
    .map((row) => (
      <span key={`relayed/${row.key}`}>
        <Link to={paths.relayed(database.name, row.key)} className="link mr-1.5">
          {row.title}
        </Link>
        <HealthBadge state={row.state} isRelayed />
      </span>
    ));
  const direct = own.map((webhook) => (
    <span key={refText(webhook)}>
      <Link to={paths.webhook(database.name, webhook)} className="link mr-1.5">
        {titleOf(webhook)}
      </Link>
      <HealthBadge state={health.of(webhook).state} />
    </span>
  ));
  const watchers = [...relayed, ...direct];

  return (
    <div className="grid gap-3 *:min-w-0 xl:grid-cols-[1fr_23rem] xl:items-start">
      <Facts
        items={[
          [
            'Key',
            key.length > 0 ? <Code wrap text={key.join(', ')} label="key" /> : none('None; ROWID finds a record'),
          ],
          ['Related tables', relations.length > 0 ? <div className={LINKS}>{relations}</div> : none('None')],
          ['Webhooks', watchers.length > 0 ? <div className={LINKS}>{watchers}</div> : none('None')],
          ['AI annotation', table.aiAnnotation ?? false],
        ]}
      />
      <Facts
        items={[
          ['Table id', table.id === undefined ? none('Not stated') : <Code text={table.id} label="table id" />],
          ['Server version', database.schema.version ?? none('Not stated')],
        ]}
      />
    </div>
  );
}

function Fields({ table }: { table: Table }): ReactNode {
  const [search, setSearch] = useUrlState('q');
  const query = useDeferredValue(search);
  const fields = useMemo(() => searchOwnFields(table, query), [table, query]);
  const [opened, setOpened] = useState<Field>();
  return (
    <>
      <div className="flex flex-wrap items-center justify-between gap-2">
        <SearchBox label="Search fields" value={search} onChange={setSearch} />
        <p role="status" className="text-ink-soft">
          {fields.length < table.fields.length && `${formatCount(fields.length)} of `}
          {counted(table.fields.length, 'field')}
        </p>
      </div>
      {fields.length > 0 ? (
        <ScrollToTop listing={query}>
          <FieldList table={table} fields={fields} onOpen={setOpened} />
        </ScrollToTop>
      ) : (
        <Empty
          icon={SearchX}
          title={query ? 'No field matches' : 'This table has no fields that the account can see'}
        />
      )}
      {opened && <FieldDialog field={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

interface FieldListProps {
  table: Table;
  fields: Field[];
  onOpen: (field: Field) => void;
}

const FieldList = memo(function FieldList({ table, fields, onOpen }: FieldListProps) {
  const columns: Column<Field>[] = [
    {
      header: 'Field',
      className: 'w-44 md:w-1/4',
      cell: (field) => (
        <button
          type="button"
          title={field.name}
          className="block max-w-full cursor-pointer overflow-hidden font-mono leading-6 text-ellipsis whitespace-pre text-accent hover:underline"
          onClick={() => onOpen(field)}
        >
          {field.name}
        </button>
      ),
    },
    { header: 'Type', className: 'w-26', cell: (field) => <FieldType field={field} /> },
    { header: 'Options', className: 'space-x-1', cell: (field) => <FieldOptions field={field} /> },
  ];
  // Older servers state no comments, and some hosts no ids.
  if (table.fields.some(({ comment, aiAnnotation }) => comment ?? aiAnnotation)) {
    columns.push({
      header: 'Comment',
      className: 'w-1/4 text-ink-soft',
      cell: ({ comment, aiAnnotation }) => <span title={comment ?? aiAnnotation}>{comment ?? aiAnnotation}</span>,
    });
  }
  if (table.fields.some(({ id }) => id)) {
    columns.push({ header: 'Field id', className: 'w-44 text-ink-soft', cell: ({ id }) => <code>{id}</code> });
  }
  return (
    <DataTable
      label="Fields"
      columns={columns}
      rows={fields}
      rowKey={(_, index) => index}
      minWidth={columns.length * 192}
    />
  );
});
