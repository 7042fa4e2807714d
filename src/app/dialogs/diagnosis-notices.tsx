import { Pencil, Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import type { QueueEntry, Webhook } from '../../filemaker/webhook.ts';
import { isDoorbell } from '../../webhooks/definition/identity.ts';
import { diagnose, DOORBELL_NEXT_STEP } from '../../webhooks/health/diagnose.ts';
import type { Health } from '../../webhooks/health/health.ts';
import { counted, quoteError } from '../../webhooks/text/format.ts';
import { useDatabase } from '../data/open-database.ts';
import { paths } from '../data/paths.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { dialogs } from './dialogs.ts';

/** The relay looks after a doorbell, and would undo a repair or an edit. */
function RepairButton({ webhook }: { webhook: Webhook }): ReactNode {
  if (isDoorbell(webhook)) return null;
  return (
    <Button variant="primary" icon={Wrench} onClick={() => dialogs.repair(webhook)}>
      Repair
    </Button>
  );
}

/** The cause of a failing entry and the next step, over FileMaker's own words. */
export function CauseNotice({ webhook, entry }: { webhook: Webhook; entry: QueueEntry }): ReactNode {
  const { frozen, cause, ...diagnosis } = diagnose(entry);
  const nextStep = isDoorbell(webhook) ? DOORBELL_NEXT_STEP : diagnosis.nextStep;
  return (
    <Notice
      tone="danger"
      title={cause ?? 'Delivery fails with an error that this app does not know.'}
      quote={`${quoteError(entry.errorCode, entry.errorMessage) || 'No error is recorded'} · ${counted(entry.attempts, 'attempt')}`}
      actions={frozen && <RepairButton webhook={webhook} />}
    >
      {frozen && 'This never clears by itself. '}
      {nextStep ?? 'The receiver’s log, or fmodata.log on the server, may say more.'}
    </Notice>
  );
}

function EditLink({ webhook }: { webhook: Webhook }): ReactNode {
  const { name } = useDatabase();
  if (isDoorbell(webhook)) return null;
  return (
    <ButtonLink variant="primary" icon={Pencil} to={paths.editWebhook(name, webhook)}>
      Correct the URL
    </ButtonLink>
  );
}

export function StallNotice({ webhook, health }: { webhook: Webhook; health: Health }): ReactNode {
  if (health.state !== 'stalled') return null;
  return (
    <Notice tone="danger" title={health.diagnosis?.cause} actions={<RepairButton webhook={webhook} />}>
      {isDoorbell(webhook) ? DOORBELL_NEXT_STEP : health.diagnosis?.nextStep}
    </Notice>
  );
}

export function RiskNotice({ webhook, health }: { webhook: Webhook; health: Health }): ReactNode {
  const isUrlWrong = health.schemaProblems[0]?.part === 'url';
  if (health.schemaProblems.length === 0 || health.state === 'frozen') return null;
  return (
    <Notice
      tone="warn"
      title={
        isUrlWrong
          ? 'Nothing can be delivered to this URL.'
          : 'The definition does not fit the schema, so changes may freeze the queue or go unsent.'
      }
      actions={isUrlWrong ? <EditLink webhook={webhook} /> : <RepairButton webhook={webhook} />}
    >
      {health.schemaProblems.slice(0, 5).map(({ part, message }, index) => (
        <p key={index}>
          {part === 'filter' && 'In the filter: '}
          {message}
        </p>
      ))}
    </Notice>
  );
}

export function DiagnosisNotices({ webhook, health }: { webhook: Webhook; health: Health }): ReactNode {
  return (
    <>
      {health.blocker && <CauseNotice webhook={webhook} entry={health.blocker} />}
      <StallNotice webhook={webhook} health={health} />
      <RiskNotice webhook={webhook} health={health} />
      {health.warnings.map((warning) => (
        <Notice key={warning} tone="warn" title={warning} />
      ))}
    </>
  );
}
