import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { placeEntries } from '../../../webhooks/health/queue.ts';
import { EntryTable } from '../../parts/queue/entry-table.tsx';
import { PollControl } from '../../parts/queue/poll-control.tsx';
import { Section } from '../../ui/page.tsx';

export function PendingOperations({ webhook: { table, queue } }: { webhook: Webhook }): ReactNode {
  return (
    <Section title="Pending operations" actions={<PollControl />}>
      {queue.length > 0 ? (
        <EntryTable label="Pending operations" table={table} entries={placeEntries(queue)} />
      ) : (
        <p className="card flex items-center gap-2 px-3.5 py-3 text-ink-soft">
          <CircleCheck className="text-ok" />
          Nothing is queued. FileMaker keeps no history of what it has delivered.
        </p>
      )}
    </Section>
  );
}
