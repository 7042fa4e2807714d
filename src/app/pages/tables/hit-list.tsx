import { Table2 } from 'lucide-react';
import { memo, useMemo, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Table } from '../../../filemaker/schema.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { useRelay } from '../../data/relay.ts';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { FieldOptions, FieldType } from './field-facts.tsx';
import { ScrollToTop } from '../../ui/scroll-to-top.tsx';
import type { Hit } from '../../parts/schema/search.ts';

const MAX_WEBHOOKS = 2;

/** `tables` is known once the whole schema has been read. */
export const HitList = memo(function HitList({ hits, tables }: { hits: Hit[]; tables: Table[] | undefined }) {
  const file = useDatabase();
  const database = file.name;
  const relayed = useRelay(file).rows;
  const { webhooks } = useWebhookList();
  const known = useMemo(() => new Map(tables?.map((table) => [table.name, table])), [tables]);
  const watchers = useMemo(() => {
    const byTable = new Map<string | undefined, Webhook[]>();
    for (const webhook of webhooks) {
      const key = webhook.table.toLowerCase();
      byTable.set(key, [...(byTable.get(key) ?? []), webhook]);
    }
    return byTable;
  }, [webhooks]);

  function webhookLinks(table: string): ReactNode {
    const direct = [table, known.get(table)?.id].flatMap((key) => watchers.get(key?.toLowerCase()) ?? []);
    const own = [
      ...relayed
        .filter(({ webhook }) => webhook.definition.table === table)
        .map(({ key, title }) => ({ title, route: paths.relayed(database, key) })),
      ...direct.map((webhook) => ({ title: titleOf(webhook), route: paths.webhook(database, webhook) })),
    ];
    return (
      <>
        {own.slice(0, MAX_WEBHOOKS).map(({ title, route }) => (
          <Link key={route} to={route} className="link mr-3">
            {title}
          </Link>
        ))}
        {own.length > MAX_WEBHOOKS && <span className="text-ink-soft">and {own.length - MAX_WEBHOOKS} more</span>}
      </>
    );
  }

  const columns: Column<Hit>[] = [
    {
      header: 'Name',
      cell: ({ table, field }) => (
        <Link
          to={paths.table(database, table) + (field ? `?q=${encodeURIComponent(field.name)}` : '')}
          title={field ? `${table}::${field.name}` : table}
          className="font-mono whitespace-pre text-accent hover:underline"
        >
          {field ? <span className="text-ink-soft">{table}::</span> : <Table2 className="mr-2 inline text-ink-soft" />}
          {field?.name ?? table}
        </Link>
      ),
    },
    {
      header: 'Type',
      className: 'w-44 text-ink-soft max-md:hidden',
      cell: ({ table, field }) => {
        const count = known.get(table)?.fields.length;
        if (field) return <FieldType field={field} />;
        return count === undefined ? 'Table' : `Table, ${counted(count, 'field')}`;
      },
    },
    {
      header: hits.at(-1)?.field ? 'Webhooks or options' : 'Webhooks',
      className: 'w-2/5 space-x-1 max-md:hidden',
      cell: ({ table, field }) => (field ? <FieldOptions field={field} /> : webhookLinks(table)),
    },
    {
      header: 'Records',
      className: 'w-20 text-right',
      cell: ({ table, field }) =>
        !field && (
          <Link to={paths.records(database, table)} aria-label={`Browse ${table}`} className="link">
            Browse
          </Link>
        ),
    },
  ];
  // Until the fields are read, every row would only say “Table”.
  const shown = columns.filter(({ header }) => tables || header !== 'Type');
  // Keyed by index, so that React updates the visible rows on each keystroke instead of mounting new ones.
  return (
    <ScrollToTop listing={hits}>
      <DataTable label="Tables and fields" columns={shown} rows={hits} rowKey={(_, index) => index} />
    </ScrollToTop>
  );
});
