import { useQuery } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { FileMakerError } from '../../../filemaker/errors.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { payloadOptions } from '../../../webhooks/definition/options.ts';
import { SECRET_HEADER } from '../../../webhooks/definition/secrets.ts';
import { payloadJsonSchema } from '../../../webhooks/starter/json-schema.ts';
import { payloadModel } from '../../../webhooks/starter/payload-model.ts';
import { receiverCode, secretHeaders } from '../../../webhooks/starter/receiver.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableQuery } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { CodeBlock } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Checkbox, Select } from '../../ui/field.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Loading } from '../../ui/states.tsx';

const RECEIVER = 'receiver.ts';
const FILES = [
  [RECEIVER, 'TypeScript receiver'],
  ['payload.schema.json', 'JSON Schema'],
] as const;

export function StarterDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const { data: table, error, isPending, refetch } = useQuery(tableQuery(useDatabase(), webhook.table));
  const candidates = secretHeaders(webhook);
  const [file, setFile] = useState(RECEIVER);
  const [secretHeader, setSecretHeader] = useState(candidates[0] ?? SECRET_HEADER);
  const [options, setOptions] = useState(payloadOptions(webhook));

  const isReceiver = file === RECEIVER;
  const model = table && payloadModel(webhook, table, options);
  const text =
    model &&
    (isReceiver
      ? receiverCode(model, secretHeader)
      : `${JSON.stringify(payloadJsonSchema(model, webhook.notifySchemaChanges), null, 2)}\n`);

  return (
    <Dialog
      wide
      title={`Receiver starter for ${titleOf(webhook)}`}
      description="Typed from the table’s fields. It holds no secret: the receiver reads that from its environment."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Done</Button>
          <Button
            variant="primary"
            icon={Download}
            disabledReason={!text && 'The table’s fields have not been read'}
            onClick={() => text && download(file, text)}
          >
            Download {file}
          </Button>
        </>
      }
    >
      <div className="flex flex-wrap gap-2">
        <Select data-autofocus label="File" value={file} options={FILES} onChange={setFile} />
        {isReceiver && candidates.length > 1 && (
          <Select
            label="Secret header"
            value={secretHeader}
            options={candidates.map((name) => [name, `Check ${name}`])}
            onChange={setSecretHeader}
          />
        )}
      </div>
      {webhook.queryHeaders === undefined && (
        <fieldset className="flex flex-wrap gap-x-6 gap-y-1.5">
          <legend className="mb-1.5 text-ink-soft">
            This server does not report payload options. Tick those that the webhook was given.
          </legend>
          <Checkbox
            label="Keyed by field id"
            checked={options.fieldIds}
            onChange={({ target }) => setOptions({ ...options, fieldIds: target.checked })}
          />
          <Checkbox
            label="Numbers as text"
            checked={options.numbersAsText}
            onChange={({ target }) => setOptions({ ...options, numbersAsText: target.checked })}
          />
        </fieldset>
      )}
      {isReceiver && candidates.length === 0 && (
        <Notice tone="warn" title="This webhook sends no secret, so the receiver would refuse it.">
          Edit the webhook and add the header <code>{SECRET_HEADER}</code>.
        </Notice>
      )}
      {model?.warnings.map((warning) => (
        <Notice key={warning} tone="warn" title={warning} />
      ))}
      <ErrorNotice error={error} onRetry={refetch} />
      {table === null && <ErrorNotice error={new FileMakerError('no-table')} />}
      {isPending && <Loading label="Reading the fields" />}
      {text && <CodeBlock key={file} label={isReceiver ? 'Receiver' : 'Schema'} text={text} />}
    </Dialog>
  );
}
