import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { parseSelect } from '../../../filemaker/names.ts';
import { findField, usualFields } from '../../../filemaker/schema.ts';
import { spellSelect } from '../../../webhooks/manifest/spelling.ts';
import { eventSteps } from '../../../webhooks/scripts/steps.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableQuery } from '../../data/queries.ts';
import { CodeBlock } from '../../ui/copy.tsx';

/** The script steps that read an event of this table. `select` is written as in a direct or a relayed webhook. */
export function EventSteps({ table: name, select }: { table: string; select: string | string[] }): ReactNode {
  const table = useQuery(tableQuery(useDatabase(), name)).data ?? undefined;
  const fields = table?.fields ?? [];
  const items = parseSelect(typeof select === 'string' ? select : spellSelect(select, table));
  const chosen = items.flatMap((item) => (table && item.table === undefined && findField(table, item.name)) || []);
  const examples = items.length > 0 ? chosen : usualFields(table);
  const steps = eventSteps(
    fields.filter(({ key }) => key).map((field) => field.name),
    examples.map((field) => field.name),
  );
  return (
    <div className="min-w-0 space-y-1.5">
      <CodeBlock label="Script steps" text={steps} />
      <p className="text-xs text-ink-soft">
        The Script Workspace does not paste text as steps: add each step, and paste its calculation.
      </p>
    </div>
  );
}
