import { useMutation } from '@tanstack/react-query';
import { CircleAlert, CircleCheck, Play, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LiveResult } from '../../../webhooks/live/live-test.ts';
import { hasFindings } from '../../../webhooks/live/meanings.ts';
import { planLiveTest } from '../../../webhooks/live/plan.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { useSession } from '../../data/session.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { useStore } from '../../ui/store.ts';
import { LiveFindings } from './live-findings.tsx';
import { LivePlanDialog } from './live-plan-dialog.tsx';
import { liveRunOf, startLiveRun, type LiveRun } from './live-run.ts';
import { CardHead } from './probe-card.tsx';
import { StepList } from './probe-result.tsx';
import { runOnBench } from './run-on-bench.ts';

function Status({ run }: { run: LiveRun }): ReactNode {
  if (run.state === 'idle') return null;
  if (run.state !== 'done') return <Badge>{run.state === 'running' ? 'Running' : 'Cleaning up'}</Badge>;
  const { success, steps } = run.result;
  if (success)
    return (
      <Badge tone="ok" icon={CircleCheck}>
        Finished
      </Badge>
    );
  if (steps.every(({ error }) => !error || error.kind === 'cancelled')) return <Badge>Stopped</Badge>;
  return (
    <Badge tone="danger" icon={CircleAlert}>
      Failed
    </Badge>
  );
}

/** Failures come first. The steps behind the findings are folded away, unless they are all there is. */
function Outcome({ result }: { result: LiveResult }): ReactNode {
  const { steps } = result;
  if (!hasFindings(result)) return <StepList steps={steps} className="border-t px-3.5 py-3" />;
  const failed = steps.filter(({ error }) => error && error.kind !== 'cancelled');
  return (
    <>
      {failed.length > 0 && <StepList steps={failed} className="border-t px-3.5 py-3" />}
      <LiveFindings result={result} />
      <details className="border-t px-3.5 py-2.5">
        <summary className="cursor-pointer text-ink-soft">All {counted(steps.length, 'step')}</summary>
        <StepList steps={steps} className="pt-2.5" />
      </details>
    </>
  );
}

export function LiveTestCard({ disabledReason }: { disabledReason: string | false }): ReactNode {
  const session = useSession();
  const database = useDatabase();
  const run = useStore(liveRunOf(database));
  const planning = useMutation({ mutationFn: () => runOnBench(session, database, planLiveTest) });
  const starting = useMutation({ mutationFn: startLiveRun.bind(undefined, session, database) });
  const plan = planning.data;
  const error = planning.error ?? starting.error;
  const isActive = 'stop' in run;

  return (
    <section aria-label="Live test" className="card">
      <CardHead
        title="Live test"
        does="Settles what a deletion sends, whether a receiver’s 500 counts as delivered, and how retries go. It writes only to a scratch table of its own, and asks first."
        status={<Status run={run} />}
      >
        {/* One button, so that the focus stays on it from start to end. */}
        <Button
          small
          icon={isActive ? Square : Play}
          aria-label={isActive ? 'Stop the live test' : 'Run the live test'}
          busy={planning.isPending || run.state === 'stopping'}
          disabledReason={!isActive && disabledReason}
          onClick={isActive ? run.stop : () => planning.mutate()}
        >
          {isActive ? 'Stop' : 'Run…'}
        </Button>
      </CardHead>
      {error && (
        <div className="border-t px-3.5 py-3">
          <ErrorNotice error={error} />
        </div>
      )}
      {isActive && <StepList steps={run.steps} current={run.current} className="border-t px-3.5 py-3" />}
      {run.state === 'done' && <Outcome result={run.result} />}
      {plan && (
        <LivePlanDialog
          plan={plan}
          onClose={planning.reset}
          onStart={() => {
            planning.reset();
            starting.mutate(plan);
          }}
        />
      )}
    </section>
  );
}
