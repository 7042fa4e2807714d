import { useState, type ReactNode } from 'react';
import type { Table } from '../../../filemaker/schema.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { payloadOptions } from '../../../webhooks/definition/options.ts';
import { SECRET_HEADER } from '../../../webhooks/definition/secrets.ts';
import { payloadJsonSchema } from '../../../webhooks/starter/json-schema.ts';
import { payloadModel } from '../../../webhooks/starter/payload-model.ts';
import { receiverCode, secretHeaders } from '../../../webhooks/starter/receiver.ts';
import { Checkbox, Select } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';
import { StarterFrame, type StarterFiles } from './starter-frame.tsx';

export function StarterDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const candidates = secretHeaders(webhook);
  const [secretHeader, setSecretHeader] = useState(candidates[0] ?? SECRET_HEADER);
  const [options, setOptions] = useState(payloadOptions(webhook));

  function generate(table: Table): StarterFiles {
    const model = payloadModel(webhook, table, options);
    const schema = payloadJsonSchema(model, webhook.notifySchemaChanges);
    return { code: receiverCode(model, secretHeader), schema, warnings: model.warnings };
  }

  return (
    <StarterFrame
      title={titleOf(webhook)}
      tableName={webhook.table}
      generate={generate}
      onClose={onClose}
      receiverControls={
        candidates.length > 1 && (
          <Select
            label="Secret header"
            value={secretHeader}
            options={candidates.map((name) => [name, `Check ${name}`])}
            onChange={setSecretHeader}
          />
        )
      }
      receiverNotice={
        candidates.length === 0 && (
          <Notice tone="warn" title="This webhook sends no secret, so the receiver would refuse it.">
            Edit the webhook and add the header <code>{SECRET_HEADER}</code>.
          </Notice>
        )
      }
    >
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
    </StarterFrame>
  );
}
