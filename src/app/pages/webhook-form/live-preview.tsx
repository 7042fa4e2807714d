import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import { useFormContext, useWatch } from 'react-hook-form';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import type { WebhookSpec } from '../../../filemaker/webhook.ts';
import { schemaProblems } from '../../../webhooks/check/schema-check.ts';
import { previewPayload } from '../../../webhooks/records/preview.ts';
import { countRows, MOST_ROWS_TO_SHOW } from '../../../webhooks/records/rows.ts';
import { previewEvent } from '../../../webhooks/relayed/preview.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableQuery } from '../../data/queries.ts';
import { CodeBlock } from '../../ui/copy.tsx';
import { useDebounced } from '../../ui/hooks.ts';
import { Notice } from '../../ui/notice.tsx';
import { FormCard } from './fields/form-card.tsx';
import { toSpec, type FormValues } from './fields/form-values.ts';
import { shapeOf, toDefinition } from './relayed/definition-values.ts';
import { kindOf } from './relayed/destination-kinds.ts';
import { useWarnings, type Edited } from './use-warnings.ts';

const NOTES = {
  direct: 'FileMaker does not say whether it was added or changed.',
  events:
    'The type is record.created for a new record, and record.deleted for a deletion, which has a reason in place of the record.',
  filemaker: 'This shape does not say whether it was added or changed, and no deletion is sent.',
};

const UNSAVED_KEY = 'unsaved-preview';

export function LivePreview({ start, ...edited }: Edited & { start: WebhookSpec }): ReactNode {
  const database = useDatabase();
  const { control } = useFormContext<FormValues>();
  // The server is asked when typing pauses, never for a keystroke.
  const values = useDebounced(useWatch({ control, compute: (all: FormValues) => structuredClone(all) }), 500);
  const shape = values.via === 'relay' ? shapeOf(values) : 'direct';
  const ownPreview = values.via === 'relay' ? kindOf(values.kind).preview : undefined;
  const { relayed } = edited;
  const definition = ownPreview && toDefinition(values, relayed?.definition.key ?? UNSAVED_KEY, relayed);
  const spec = useMemo(
    () => ({ ...toSpec(values, start, undefined), ...(values.via === 'relay' && { queryHeaders: {} }) }),
    [values, start],
  );
  const fields = useQuery(tableQuery(database, spec.table));
  const table = fields.data ?? undefined;
  const isSound = useMemo(
    () => spec.table !== '' && (fields.isError || schemaProblems(spec, table).length === 0),
    [spec, table, fields.isError],
  );
  const warnings = useWarnings(values, spec, table, edited);

  const shared = { enabled: isSound, placeholderData: keepPreviousData, staleTime: 10_000, gcTime: 10_000 };
  const count = useQuery({
    queryKey: [database.name, 'count', spec.table, spec.filter],
    queryFn: ({ signal }) => countRows(database, spec, { mostRows: MOST_ROWS_TO_SHOW, signal }),
    ...shared,
  });
  const preview = useQuery({
    queryKey: [database.name, 'preview', spec.table, spec.select, spec.filter, spec.queryHeaders, shape],
    queryFn: ({ signal }) =>
      shape === 'events' ? previewEvent(database, spec, signal) : previewPayload(database, spec, { signal }),
    ...shared,
    enabled: isSound && !ownPreview,
  });
  const error = count.error ?? (ownPreview ? null : preview.error);

  let content: ReactNode;
  if (spec.table === '')
    content = (
      <p className="text-ink-soft">
        Choose a table to see {ownPreview ? 'its columns' : 'a payload made from one of its records'}.
      </p>
    );
  else if (!isSound)
    content = (
      <p className="text-ink-soft">
        {fields.isPending ? 'Loading the fields…' : 'The preview returns once what is marked is mended.'}
      </p>
    );
  else if (error)
    content = (
      <Notice tone="warn" title="No preview." quote={toFileMakerError(error).detail}>
        {error.message}
      </Notice>
    );
  else {
    content = (
      <div className="space-y-3" aria-busy={count.isFetching || preview.isFetching}>
        <p role="status" className="font-medium">
          {count.data === undefined || count.isPlaceholderData
            ? 'Counting…'
            : `${counted(count.data, 'record matches', 'records match')} now.`}
        </p>
        {ownPreview && definition && (
          <ownPreview.Content
            definition={definition}
            isEdit={JSON.stringify(definition.to) === JSON.stringify(relayed?.definition.to)}
          />
        )}
        {!ownPreview && preview.data?.json && <CodeBlock label="Payload preview" text={preview.data.json} />}
        {!ownPreview && preview.data && (
          <p className="text-xs text-ink-soft">
            {preview.data.json
              ? `Made from a real record. ${NOTES[shape]}`
              : 'There is no record to show. Those that match later are still sent.'}
            {preview.data.json && preview.data.partial && ' The real payload has more fields than are shown here.'}
          </p>
        )}
      </div>
    );
  }

  return (
    <div className="min-w-0 space-y-4 xl:sticky xl:top-12">
      <FormCard title={ownPreview?.title ?? 'What the receiver gets'}>{content}</FormCard>
      {warnings.length > 0 && (
        <Notice tone="warn" title="Worth knowing before you save">
          <ul className="list-disc space-y-1 pl-4">
            {warnings.map((warning) => (
              <li key={warning}>{warning}</li>
            ))}
          </ul>
        </Notice>
      )}
    </div>
  );
}
