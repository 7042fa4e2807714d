import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { isSameWebhook, listWebhooks } from '../../../webhooks/edit/manage.ts';
import { movedCopyOf, planMove } from '../../../webhooks/move/move-plan.ts';
import type { MoveProgress } from '../../../webhooks/move/move.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase, useFreshWebhooks } from '../../data/open-database.ts';
import { relayClient, useRelay } from '../../data/relay.ts';
import { FirstSweepProgress } from '../../parts/relay/sweep-progress.tsx';
import { LeftoverList } from '../../parts/webhook/leftover-list.tsx';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Loading } from '../../ui/states.tsx';
import { Steps } from '../../ui/steps.tsx';
import { EditorLink, RepairQuestions, useRepairPlan } from '../replace/repair-plan.tsx';
import { MoveSummary } from './move-summary.tsx';
import { useMove } from './use-move.ts';

function MoveSteps({ progress }: { progress: MoveProgress }): ReactNode {
  const sweep = progress.step === 'sweep' && <FirstSweepProgress reading={progress.reading} />;
  const steps = [
    { id: 'create', label: 'Create the relayed webhook' },
    { id: 'sweep', label: 'Wait for its first sweep, while the direct one keeps delivering', detail: sweep },
    { id: 'hand-over', label: 'Hand the queued records to the relay' },
    { id: 'delete', label: 'Delete the direct webhook' },
  ];
  return <Steps steps={steps} current={progress.step} />;
}

export function MoveDialog({ webhook: seen, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const webhook = useFreshWebhooks().find((other) => isSameWebhook(other, seen)) ?? seen;
  const relayed = useRelay(database).rows.map((row) => row.webhook.definition);
  // A move that was begun has had its repair.
  const isBegun = movedCopyOf(seen, relayed) !== undefined;
  const repair = useRepairPlan(seen);
  const { start, progress, question, error } = useMove(seen, onClose);
  const planning = useQuery({
    // The repair may arrive later than the plan of a begun move, and must not take that off the screen.
    queryKey: ['', 'move', database.name, seen.id, isBegun || [repair.spec.select, repair.spec.filter]],
    queryFn: async () => {
      const relay = await relayClient(database);
      const [direct, status] = await Promise.all([listWebhooks(database), relay.status()]);
      const plan = planMove(seen, repair.spec, {
        direct,
        relayed: status.webhooks.map(({ definition }) => definition),
      });
      return { plan, problems: plan.isResumed ? [] : await relay.check(plan.definition) };
    },
    enabled: (isBegun || repair.isReady) && !progress,
    gcTime: 0,
  });
  const { plan, problems = [] } = planning.data ?? {};

  let content: ReactNode;
  let footer: ReactNode;
  if (question) {
    const changes = counted(question.leftovers.length, 'queued change');
    content = (
      <>
        <Notice tone="warn" title={`The relay cannot send ${changes}.`}>
          Finishing the move deletes the direct webhook’s queue. If you keep both webhooks, you can finish later.
        </Notice>
        <LeftoverList webhook={seen} leftovers={question.leftovers} />
      </>
    );
    footer = (
      <>
        <Button key="keep" ref={takeFocus} onClick={() => question.answer(false)}>
          Keep both for now
        </Button>
        <Button key="drop" variant="danger" onClick={() => question.answer(true)}>
          Drop {changes} and finish
        </Button>
      </>
    );
  } else if (progress) {
    content = <MoveSteps progress={progress} />;
    footer = (
      <Button key="stop" ref={takeFocus} onClick={onClose}>
        Stop, and finish later
      </Button>
    );
  } else {
    content = (
      <>
        <ErrorNotice error={error} />
        {!isBegun && <RepairQuestions webhook={seen} plan={repair} />}
        <ErrorNotice error={planning.error} onRetry={planning.refetch} />
        {(planning.isLoading || (!isBegun && repair.isPending)) && <Loading label="Checking the webhook" />}
        {problems.length > 0 && (
          <Notice tone="danger" title="The relay cannot take this webhook." actions={<EditorLink webhook={seen} />}>
            {problems.map(({ message }) => (
              <p key={message}>{message}</p>
            ))}
          </Notice>
        )}
        {plan && problems.length === 0 && <MoveSummary webhook={webhook} plan={plan} />}
      </>
    );
    footer = (
      <>
        <Button data-autofocus onClick={onClose}>
          Cancel
        </Button>
        <Button
          variant="primary"
          disabledReason={(!plan || problems.length > 0) && 'It is not ready to move'}
          onClick={() => plan && start(plan.definition)}
        >
          {isBegun ? 'Finish the move' : 'Move'}
        </Button>
      </>
    );
  }
  return (
    <Dialog
      title={`Move ${titleOf(seen)} to the relay`}
      description="The receiver goes on getting FileMaker’s payload, with no gap."
      onClose={onClose}
      footer={footer}
    >
      {content}
    </Dialog>
  );
}
