import type { ReactNode } from 'react';
import { DEFAULT_PARALLEL, SCRIPT_PARALLEL } from '../../../webhooks/relayed/definition.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { soft, sourceFacts } from '../../parts/webhook/source-facts.tsx';
import { Code } from '../../ui/copy.tsx';
import { Facts } from '../../ui/page.tsx';
import { destinationFacts } from './destination-facts.tsx';

export function RelayedDefinitionFacts({ row }: { row: RelayedRow }): ReactNode {
  const { name } = useDatabase();
  const { key, table, select, filter, shape, sendExisting, notifySchemaChanges, parallel } = row.webhook.definition;
  // A mirror leaves no choice about these.
  const isMirror = 'mirror' in row.webhook.definition.to;
  const defaultParallel = 'script' in row.webhook.definition.to ? SCRIPT_PARALLEL : DEFAULT_PARALLEL;
  return (
    <Facts
      items={[
        ['Key', <Code key="key" label="key" text={key} />],
        ...destinationFacts(row),
        ...sourceFacts(name, { table, select: select.join(', '), filter }),
        [
          'Payload',
          !isMirror &&
            (shape === 'events' ? 'The relay’s events' : <>FileMaker’s shape {soft('· sends no deletions')}</>),
        ],
        ['Existing records', !isMirror && (sendExisting ? 'Sent' : soft('Not sent'))],
        ['Schema changes', !isMirror && (notifySchemaChanges ? 'Sent' : soft('Not sent'))],
        ['In parallel', !isMirror && `Up to ${counted(parallel ?? defaultParallel, 'record')}`],
      ]}
    />
  );
}
