import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useController, useWatch } from 'react-hook-form';
import { SCRIPT_PARALLEL } from '../../../../webhooks/relayed/definition.ts';
import { useDatabase } from '../../../data/open-database.ts';
import { databaseNamesQuery } from '../../../data/queries.ts';
import { useSession } from '../../../data/session.ts';
import { EventSteps } from '../../../parts/script/event-steps.tsx';
import { Labelled } from '../../../ui/field.tsx';
import type { FormValues } from '../fields/form-values.ts';
import type { DestinationKind } from './destination-kinds.ts';
import { ScriptSelect } from './script-select.tsx';

function ScriptFields(): ReactNode {
  const { client } = useSession();
  const own = useDatabase();
  const { field } = useController<FormValues, 'to.database'>({ name: 'to.database' });
  const [table, select] = useWatch<FormValues, ['table', 'select']>({ name: ['table', 'select'] });
  const chosen = field.value ?? '';
  const names = useQuery(databaseNamesQuery(client)).data ?? [];
  const others = new Set([...names.filter((name) => name !== own.name), ...(chosen ? [chosen] : [])]);
  return (
    <>
      <Labelled label="File" hint={chosen && 'The relay signs in to it with its own account and password.'}>
        {(control) => (
          <select className="control" {...control} {...field} value={chosen}>
            <option value="">{own.name} (this file)</option>
            {[...others].map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        )}
      </Labelled>
      <ScriptSelect file={chosen ? client.database(chosen) : own} />
      <div className="space-y-1.5">
        <p className="font-medium">Steps that read the event</p>
        <EventSteps table={table} select={select} />
      </div>
      <p className="text-xs text-ink-soft">
        A result code other than 0 is a failure, and the event is tried again. If the script edits the chosen fields of
        its own record each time, the relay holds that record and alerts you.
      </p>
    </>
  );
}

export const scriptKind: DestinationKind = {
  id: 'script',
  label: 'A script',
  description: 'FileMaker runs it, with the event as its parameter.',
  Fields: ScriptFields,
  defaultParallel: SCRIPT_PARALLEL,
  takesShape: false,
  toValues: (to) => ('script' in to ? { to: { script: to.script, database: to.database ?? '' } } : {}),
  fromValues: ({ to: { script = '', database } }) => ({ script: script.trim(), ...(database && { database }) }),
};
