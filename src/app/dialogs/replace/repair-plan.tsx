import { useQuery } from '@tanstack/react-query';
import { Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Webhook, WebhookSpec } from '../../../filemaker/webhook.ts';
import { checkSpec, type CheckResult } from '../../../webhooks/check/check.ts';
import { proposeRepair, type Choice } from '../../../webhooks/check/schema-check.ts';
import { specOf } from '../../../webhooks/definition/identity.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { refreshSchema } from '../../data/queries.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';

export interface RepairPlan {
  /** The definition with every repair so far. */
  spec: WebhookSpec;
  /** No question is open, and the check found no problem. */
  isReady: boolean;
  isPending: boolean;
  choice: Choice | undefined;
  choose: (spec: WebhookSpec) => void;
  check: CheckResult | undefined;
  error: unknown;
  retry: () => unknown;
}

export function useRepairPlan(webhook: Webhook): RepairPlan {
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
  const { isPending, error, refetch: retry } = plan;
  return { spec, isReady: check?.problems.length === 0, isPending, choice, choose: setChosen, check, error, retry };
}

export function EditorLink({ webhook }: { webhook: Webhook }): ReactNode {
  return (
    <ButtonLink small icon={Pencil} to={paths.editWebhook(useDatabase().name, webhook)}>
      Open the editor
    </ButtonLink>
  );
}

/** What a repair needs from the user, and why it cannot go on. */
export function RepairQuestions({ webhook, plan }: { webhook: Webhook; plan: RepairPlan }): ReactNode {
  const { choice, check, isReady } = plan;
  const edit = <EditorLink webhook={webhook} />;
  return (
    <>
      <ErrorNotice error={plan.error} onRetry={plan.retry} />
      {choice && (
        <Notice tone="warn" title={choice.question}>
          <div className="flex flex-wrap gap-2 pt-1">
            {choice.options.map((option) => (
              <Button key={option.label} small onClick={() => plan.choose(option.spec)}>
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
    </>
  );
}
