import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { diffSpecs } from '../../../webhooks/definition/diff.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { replaceWebhook } from '../../../webhooks/edit/replace.ts';
import { useDatabase } from '../../data/open-database.ts';
import { Notice } from '../../ui/notice.tsx';
import { Loading } from '../../ui/states.tsx';
import { EditDialog } from './edit-dialog.tsx';
import { EditorLink, RepairQuestions, useRepairPlan } from './repair-plan.tsx';

export function RepairDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const plan = useRepairPlan(webhook);
  const { spec, isReady } = plan;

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
      <RepairQuestions webhook={webhook} plan={plan} />
      {isReady && diffSpecs(webhook, spec).length === 0 && (
        <Notice
          tone="info"
          title="No fault was found in the fields or the filter."
          actions={<EditorLink webhook={webhook} />}
        >
          Repair creates the same webhook afresh, which clears its queue. If the URL is at fault, edit it instead.
        </Notice>
      )}
    </EditDialog>
  );
}
