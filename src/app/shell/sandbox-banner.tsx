import { useMutation, useQuery } from '@tanstack/react-query';
import { FlaskConical } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Database } from '../../filemaker/client.ts';
import { refText } from '../../filemaker/webhook.ts';
import { simulationResultSchema, type Simulation } from '../../webhooks/server-api/local-api.ts';
import { callLocal } from '../data/local-server.ts';
import { refreshWebhooks, webhooksQuery } from '../data/queries.ts';
import { useSession } from '../data/session.ts';
import { Button } from '../ui/button.tsx';
import { Select } from '../ui/field.tsx';
import { toast, toastError } from '../ui/toasts.ts';

const OPERATIONS = [
  ['add', 'Add', 'Added'],
  ['change', 'Change', 'Changed'],
  ['delete', 'Delete', 'Deleted'],
] as const;

const MAX_TABLES = 30;

export function SandboxBanner(): ReactNode {
  const { client, config } = useSession();
  const { database: name = config.sandbox?.accounts[0]?.database, id } = useParams();
  return (
    <section
      aria-label="Sandbox"
      className="flex min-h-10 flex-wrap items-center justify-between gap-x-6 gap-y-1.5 border-b border-warn/20 bg-warn-tint px-4 py-1.5 text-xs text-warn lg:sticky lg:top-0 lg:z-20 lg:px-8"
    >
      <p className="flex items-center gap-2">
        <FlaskConical />
        <span>
          <strong className="font-semibold">Sandbox.</strong> A stand-in with made-up data, not a FileMaker Server.
        </span>
      </p>
      {name !== undefined && <RecordChanger key={`${name}/${id}`} database={client.database(name)} webhookId={id} />}
    </section>
  );
}

/** Buttons that add, change or delete a record in a watched table, so that a visitor can cause deliveries. */
function RecordChanger({ database, webhookId }: { database: Database; webhookId: string | undefined }): ReactNode {
  const webhooks = useQuery(webhooksQuery(database)).data?.webhooks ?? [];
  const watched = [...new Set(webhooks.map(({ table }) => table))];
  const [chosen, setChosen] = useState<string>();
  const table = chosen ?? webhooks.find((webhook) => refText(webhook) === webhookId)?.table ?? watched[0];
  const change = useMutation({
    mutationFn: async ({ done, ...body }: Simulation & { done: string }) => {
      const { rowId } = await callLocal('local/sandbox/simulate', simulationResultSchema, { method: 'POST', body });
      toast({ title: `${done} row ${rowId} in ${body.table}.` });
      await refreshWebhooks(database);
    },
    onError: (error) => toastError(error),
  });
  if (table === undefined) return null;
  return (
    <div className="flex flex-wrap items-center gap-1.5">
      A record in
      <Select
        label="Sandbox table"
        className="h-6.5 max-w-28 pl-2"
        value={table}
        options={[...new Set([...watched.slice(0, MAX_TABLES), table])].map((each) => [each, each])}
        onChange={setChosen}
      />
      {OPERATIONS.map(([operation, label, done]) => (
        <Button
          key={operation}
          small
          aria-label={`${label} a record`}
          onClick={() => change.mutate({ database: database.name, table, operation, done })}
        >
          {label}
        </Button>
      ))}
    </div>
  );
}
