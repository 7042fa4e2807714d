import { useMutation, useQuery } from '@tanstack/react-query';
import { Play, Table2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { invokeWebhook } from '../../../webhooks/send/invoke.ts';
import { previewPayload } from '../../../webhooks/records/preview.ts';
import { parseRowIds } from '../../../webhooks/records/row-ids.ts';
import { classifyRows } from '../../../webhooks/records/classify.ts';
import { MaskedUrl } from '../../parts/webhook/masked-url.tsx';
import { counted, someOf } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { RecordPicker } from '../../parts/records/record-picker.tsx';
import { Button } from '../../ui/button.tsx';
import { CodeBlock } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Labelled } from '../../ui/field.tsx';
import { useDebounced } from '../../ui/hooks.ts';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { InvokeOutcome } from '../../parts/webhook/invoke-outcome.tsx';

const PREVIEWED = 2;

function read(text: string): { rowIds: number[]; error?: string } {
  try {
    return { rowIds: parseRowIds(text) };
  } catch (error) {
    return { rowIds: [], error: toFileMakerError(error).message };
  }
}

export function InvokeDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const [text, setText] = useState('');
  const [isPicking, setPicking] = useState(false);
  const settled = useDebounced(text);
  const { rowIds, error } = read(text);
  const isSettled = settled === text && rowIds.length > 0;

  const key = [database.name, 'invoke', webhook.id, rowIds.join()];
  const rows = useQuery({
    queryKey: [...key, 'rows'],
    queryFn: ({ signal }) => classifyRows(database, webhook, rowIds, signal),
    enabled: isSettled,
    gcTime: 0,
  });
  const { missing = [], outside = [] } = rows.data ?? {};
  const sendable = rowIds.filter((id) => !missing.includes(id));
  const preview = useQuery({
    queryKey: [...key, 'preview'],
    queryFn: ({ signal }) => previewPayload(database, webhook, { rowIds: sendable.slice(0, PREVIEWED), signal }),
    enabled: rows.isSuccess && sendable.length > 0,
    gcTime: 0,
  });
  const sending = useMutation({
    mutationFn: (ids: number[]) => invokeWebhook(database, webhook, ids),
    onSettled: () => refreshWebhooks(database),
  });

  function change(next: string): void {
    setText(next);
    sending.reset();
  }
  const blocked =
    error ??
    (rowIds.length === 0
      ? 'Give at least one row id'
      : rows.isPending
        ? 'Checking the row ids'
        : sendable.length === 0 && 'None of these records exists');

  return (
    <Dialog
      wide={isPicking}
      title={`Invoke ${titleOf(webhook)}`}
      description={
        <>
          FileMaker will send these records, as they are now, to <MaskedUrl url={webhook.url} className="text-ink" />
        </>
      }
      onClose={onClose}
      locked={sending.isPending}
      footer={
        <>
          <Button disabledReason={sending.isPending && 'Sending'} onClick={onClose}>
            {sending.data ? 'Done' : 'Cancel'}
          </Button>
          <Button
            variant="primary"
            icon={Play}
            busy={sending.isPending}
            disabledReason={blocked}
            onClick={() => sending.mutate(sendable)}
          >
            Send {sendable.length > 0 ? counted(sendable.length, 'record') : 'records'}
          </Button>
        </>
      }
    >
      <ErrorNotice error={sending.error} />
      {sending.data && (
        <InvokeOutcome report={sending.data} isUncertain={outside.length > 0 || rows.data?.unchecked === true} />
      )}
      <Labelled
        label="Row ids"
        error={settled === text ? error : undefined}
        hint="These are ROWIDs, FileMaker’s own record numbers, not primary keys. Use commas, spaces, lines or ranges."
      >
        {(control) => (
          <textarea
            data-autofocus
            rows={2}
            placeholder="12, 15, 20-25"
            className="control block h-auto py-1.5 font-mono"
            value={text}
            onChange={(event) => change(event.target.value)}
            {...control}
          />
        )}
      </Labelled>
      <Button small icon={Table2} aria-expanded={isPicking} onClick={() => setPicking(!isPicking)}>
        Pick records
      </Button>
      {isPicking && (
        <RecordPicker webhook={webhook} selected={new Set(rowIds)} onChange={(ids) => change([...ids].join(', '))} />
      )}
      {missing.length > 0 && (
        <Notice tone="warn" title={`No record has row id ${someOf(missing, 12)}.`}>
          Row ids without a record are left out.
        </Notice>
      )}
      {outside.length > 0 && (
        <Notice tone="warn" title={`The webhook’s filter does not match row id ${someOf(outside, 12)}.`}>
          Whether FileMaker sends such a record all the same is not documented.
        </Notice>
      )}
      {rows.data?.unchecked && (
        <Notice tone="warn" title="The row ids could not be checked against the webhook’s filter.">
          The server cannot apply it in a query. FileMaker may skip records that do not match.
        </Notice>
      )}
      {rows.error && (
        <Notice tone="warn" title="The row ids could not be checked." quote={toFileMakerError(rows.error).detail}>
          {rows.error.message}
        </Notice>
      )}
      {preview.error && (
        <Notice
          tone="warn"
          title="The payload cannot be built, so the delivery will probably fail too."
          quote={toFileMakerError(preview.error).detail}
        >
          {preview.error.message}
        </Notice>
      )}
      {preview.data?.json && (
        <div>
          <p className="mb-1.5 font-medium">
            Payload{' '}
            <span className="font-normal text-ink-soft">
              {sendable.length > PREVIEWED && `· the first ${PREVIEWED} records`}{' '}
              {preview.data.partial && '· some fields left out here'}
            </span>
          </p>
          <CodeBlock label="Payload" text={preview.data.json} />
        </div>
      )}
    </Dialog>
  );
}
