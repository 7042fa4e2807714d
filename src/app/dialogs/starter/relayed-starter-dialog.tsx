import type { ReactNode } from 'react';
import type { Table } from '../../../filemaker/schema.ts';
import { relayedTitle, type RelayedDefinition } from '../../../webhooks/relayed/definition.ts';
import { relayedJsonSchema } from '../../../webhooks/starter/json-schema.ts';
import { relayedModel } from '../../../webhooks/starter/payload-model.ts';
import { signedReceiverCode } from '../../../webhooks/starter/receiver.ts';
import { Notice } from '../../ui/notice.tsx';
import { StarterFrame, type StarterFiles } from './starter-frame.tsx';

export function RelayedStarterDialog({
  definition,
  onClose,
}: {
  definition: RelayedDefinition;
  onClose: () => void;
}): ReactNode {
  function generate(table: Table): StarterFiles {
    const model = relayedModel(definition, table);
    const schema = relayedJsonSchema(model, definition.notifySchemaChanges);
    return { code: signedReceiverCode(model), schema, warnings: model.warnings };
  }
  return (
    <StarterFrame
      title={relayedTitle(definition)}
      tableName={definition.table}
      generate={generate}
      onClose={onClose}
      receiverNotice={
        <Notice tone="info" title="It verifies each signature, and handles a repeated delivery once.">
          Set <code>WEBHOOK_SECRET</code> to the signing secret on this webhook’s page.
        </Notice>
      }
    />
  );
}
