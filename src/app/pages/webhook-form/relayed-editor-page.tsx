import { useQuery } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Table } from '../../../filemaker/schema.ts';
import { newSecret } from '../../../webhooks/relayed/definition.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { refreshSchema, tableQuery } from '../../data/queries.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { WithRelayed } from '../../parts/relay/with-relayed.tsx';
import { Page } from '../../ui/page.tsx';
import { Loading } from '../../ui/states.tsx';
import { EMPTY_SPEC } from './fields/form-values.ts';
import { WebhookForm } from './webhook-form.tsx';
import { fromDefinition } from './relayed/definition-values.ts';

export function RelayedEditorPage(): ReactNode {
  const { key = '' } = useParams();
  return <RelayedEditor key={key} webhookKey={key} />;
}

/** Edits a relayed webhook, or with `isCopy` starts a new one from it. */
export function RelayedEditor({ webhookKey, isCopy = false }: { webhookKey: string; isCopy?: boolean }): ReactNode {
  return <WithRelayed webhookKey={webhookKey}>{(row) => <WithTable row={row} isCopy={isCopy} />}</WithRelayed>;
}

function WithTable({ row, isCopy }: { row: RelayedRow; isCopy: boolean }): ReactNode {
  const database = useDatabase();
  // A webhook is held for a change of schema, which may be newer than what the page has.
  const isHeld = row.webhook.reading.trouble?.kind === 'schema';
  useEffect(() => void (isHeld && refreshSchema(database)), [isHeld, database]);
  // The schema tells how the stored names are spelt. If it cannot be read, the form opens all the same.
  const [table] = useState(row.webhook.definition.table);
  const { data, isFetched } = useQuery(tableQuery(database, table));
  const parent = { label: row.title, to: paths.relayed(database.name, row.key) };
  return (
    <Page title={isCopy ? 'New webhook' : 'Edit webhook'} parent={parent}>
      {isFetched ? (
        <Form row={row} table={data ?? undefined} isCopy={isCopy} cancelTo={parent.to} />
      ) : (
        <Loading label="Loading the fields" />
      )}
    </Page>
  );
}

function Form(props: { row: RelayedRow; table: Table | undefined; isCopy: boolean; cancelTo: string }): ReactNode {
  const { row, table, isCopy, cancelTo } = props;
  // Held as it was when the editor opened, so that the relay can refuse an edit over someone else's.
  const [opened] = useState(() => {
    const { definition, revision } = row.webhook;
    const values = fromDefinition(definition, table);
    return {
      definition,
      revision,
      values: isCopy ? { ...values, name: `${row.title} copy`, secret: newSecret() } : values,
    };
  });
  return (
    <WebhookForm start={EMPTY_SPEC} values={opened.values} relayed={isCopy ? undefined : opened} cancelTo={cancelTo} />
  );
}
