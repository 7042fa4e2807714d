import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useController, useWatch } from 'react-hook-form';
import { MIRROR_PARALLEL, type RelayedDefinitionInput } from '../../../../webhooks/relayed/definition.ts';
import { counted } from '../../../../webhooks/text/format.ts';
import { useDatabase } from '../../../data/open-database.ts';
import { relayClient, useRelay } from '../../../data/relay.ts';
import { MirrorColumnList } from '../../../parts/relay/mirror-columns.tsx';
import { Labelled, TextField } from '../../../ui/field.tsx';
import { Notice } from '../../../ui/notice.tsx';
import type { FormValues } from '../fields/form-values.ts';
import type { DestinationKind } from './destination-kinds.ts';

/** Only a suggestion. The relay judges the name. */
function suggestedName(table: string): string {
  const words = table
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .match(/[A-Z]?[a-z\d]+|[A-Z\d]+(?![a-z])/g);
  return words?.join('_').toLowerCase().slice(0, 63) ?? 'records';
}

function MirrorFields(): ReactNode {
  const names = useRelay(useDatabase()).view?.status.mirrors ?? [];
  const source = useWatch<FormValues, 'table'>({ name: 'table' });
  const mirror = useController<FormValues, 'to.mirror'>({
    name: 'to.mirror',
    defaultValue: names[0] ?? '',
    rules: { required: 'The relay needs a mirror first.' },
  });
  const { field: table } = useController<FormValues, 'to.table'>({ name: 'to.table', defaultValue: '' });
  const choices = new Set([...names, ...(mirror.field.value ? [mirror.field.value] : [])]);
  if (choices.size === 0)
    return (
      <Notice tone={mirror.fieldState.error ? 'danger' : 'info'} title="This relay has no mirror yet.">
        <p>
          Start it with <code>--mirror warehouse=shop.db</code>, or with a <code>postgres://</code> URL in place of the
          file. Connections are never typed into this page.
        </p>
      </Notice>
    );
  return (
    <div className="grid gap-4 sm:grid-cols-2">
      <Labelled label="Mirror" hint="A database from the relay’s settings.">
        {(control) => (
          <select className="control" {...control} {...mirror.field}>
            {[...choices].map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        )}
      </Labelled>
      <TextField
        label="SQL table"
        className="font-mono"
        placeholder={source && suggestedName(source)}
        hint="Lower-case letters, digits and underscores."
        {...table}
      />
    </div>
  );
}

function ColumnPreview({ definition, isEdit }: { definition: RelayedDefinitionInput; isEdit: boolean }): ReactNode {
  const database = useDatabase();
  const { key, table, select, to } = definition;
  const isChosen = 'mirror' in to && to.mirror !== '';
  const { data, error, isFetching } = useQuery({
    queryKey: [database.name, 'mirror-columns', key, table, select, to],
    queryFn: async () => (await relayClient(database)).previewMirror({ key, table, select, to }),
    enabled: isChosen,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  if (!isChosen) return <p className="text-ink-soft">The columns show once there is a mirror.</p>;
  if (error)
    return (
      <Notice tone="warn" title="This table cannot be used.">
        {error.message}
      </Notice>
    );
  if (!data) return <p className="text-ink-soft">Working out the columns…</p>;
  return (
    <div className="space-y-3" aria-busy={isFetching}>
      {data.rows !== null && !isEdit && (
        <Notice tone="warn" title={`An earlier mirror left this table, with ${counted(data.rows, 'row')}.`}>
          Saving fills it afresh, and deletes the rows that have no record.
        </Notice>
      )}
      <MirrorColumnList columns={data.columns} />
    </div>
  );
}

export const mirrorKind: DestinationKind = {
  id: 'mirror',
  label: 'A SQL table',
  description: 'The relay keeps it equal to the FileMaker table.',
  Fields: MirrorFields,
  preview: { title: 'What the SQL table holds', Content: ColumnPreview },
  defaultParallel: MIRROR_PARALLEL,
  takesShape: false,
  alwaysFills: true,
  toValues: (to) => ('mirror' in to ? { to: { mirror: to.mirror, table: to.table } } : {}),
  fromValues: ({ table, to }) => ({ mirror: to.mirror ?? '', table: to.table?.trim() || suggestedName(table) }),
};
