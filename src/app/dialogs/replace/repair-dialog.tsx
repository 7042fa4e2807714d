import { useQuery } from '@tanstack/react-query';
import { Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Webhook, WebhookSpec } from '../../../filemaker/webhook.ts';
import { checkSpec } from '../../../webhooks/check/check.ts';
import { diffSpecs } from '../../../webhooks/definition/diff.ts';
import { proposeRepair } from '../../../webhooks/check/schema-check.ts';
import { specOf, titleOf } from '../../../webhooks/definition/identity.ts';
import { replaceWebhook } from '../../../webhooks/edit/replace.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshSchema } from '../../data/queries.ts';
import { paths } from '../../data/paths.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Loading } from '../../ui/states.tsx';
import { EditDialog } from './edit-dialog.tsx';

export function RepairDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const [chosen, setChosen] = useState<WebhookSpec>();
  const plan = useQuery({
    queryKey: ['', 'repair', database.name, webhook.id, chosen?.select, chosen?.filter],
    queryFn: async ({ signal }) => {
      // A schema change is the usual cause, and may be newer than what the page has.
      if (!chosen) void refreshSchema(database);
      const table = await database.schema.table(webhook.table);
      const { spec, choice } = table
        ? proposeRepair(chosen ?? webhook, table)
        : { spec: specOf(webhook), choice: undefined };
      const isOpen = choice !== undefined && choice.options.length > 0;
      return {
        spec,
        choice: isOpen ? choice : undefined,
        check: isOpen ? undefined : await checkSpec(database, spec, signal),
      };
    },
    gcTime: 0,
  });
  const { spec = chosen ?? specOf(webhook), choice, check } = plan.data ?? {};
  const edit = (
    <ButtonLink small icon={Pencil} to={paths.editWebhook(database.name, webhook)}>
      Open the editor
    </ButtonLink>
  );
  const isReady = check?.problems.length === 0;

  return (
    <EditDialog
      title={`Repair ${titleOf(webhook)}`}
      confirmLabel="Repair"
      old={webhook}
      spec={spec}
      run={(options) => replaceWebhook(database, webhook, spec, { ...options, recreate: true })}
      blocked={isReady ? undefined : 'The definition is not repaired yet'}
      onClose={onClose}
    >
      {plan.isPending && <Loading label="Looking for a repair" />}
      <ErrorNotice error={plan.error} onRetry={plan.refetch} />
      {choice && (
        <Notice tone="warn" title={choice.question}>
          <div className="flex flex-wrap gap-2 pt-1">
            {choice.options.map((option) => (
              <Button key={option.label} small onClick={() => setChosen(option.spec)}>
                {option.label}
              </Button>
            ))}
            {edit}
          </div>
        </Notice>
      )}
      {check && !isReady && (
        <Notice tone="warn" title="This cannot be repaired without you." actions={edit}>
          {check.problems.map(({ message }) => (
            <p key={message}>{message}</p>
          ))}
        </Notice>
      )}
      {check?.unchecked && (
        <Notice tone="warn" title="The repair could not be checked on the server." quote={check.unchecked.detail}>
          {check.unchecked.message}
        </Notice>
      )}
      {isReady && diffSpecs(webhook, spec).length === 0 && (
        <Notice tone="info" title="No fault was found in the fields or the filter." actions={edit}>
          Repair creates the same webhook afresh, which clears its queue. If the URL is at fault, edit it instead.
        </Notice>
      )}
    </EditDialog>
  );
}
