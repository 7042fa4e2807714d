import { useMutation, useQuery } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import type { Database } from '../../../filemaker/client.ts';
import { hasKind } from '../../../filemaker/errors.ts';
import { applyPlan, blockingReason, stepsToRun, tableQuestions } from '../../../webhooks/manifest/apply.ts';
import type { Result } from '../../../webhooks/manifest/apply-options.ts';
import { planManifest } from '../../../webhooks/manifest/relayed-plan.ts';
import { summaryOf, type Step } from '../../../webhooks/manifest/step.ts';
import type { RelayClient } from '../../../webhooks/relayed/client.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { refreshSchema, refreshWebhooks } from '../../data/queries.ts';
import { refreshRelay, relayClient } from '../../data/relay.ts';
import { savedEdits } from '../../data/saved-edit.ts';
import { LoginRequest } from '../../parts/login/login-request.tsx';
import { NewOwner } from '../../parts/webhook/new-owner.tsx';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { Checkbox } from '../../ui/field.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Progress } from '../../ui/progress.tsx';
import { Loading } from '../../ui/states.tsx';
import { FileNotes } from './file-notes.tsx';
import type { ImportScope } from './import-scope.ts';
import { SameTableField } from './same-table-field.tsx';
import { StepList } from './step-list.tsx';

interface PlanDialogProps {
  title: string;
  database: Database;
  scope: ImportScope;
  /** Of the placeholders. */
  values?: ReadonlyMap<string, string>;
  onBack: () => void;
  onClose: () => void;
}

/** Shows what the entries would do to a database, then does it. */
export function PlanDialog({ title, database, scope, values, onBack, onClose }: PlanDialogProps): ReactNode {
  const { manifest, withRelay, leftOut } = scope;
  const relay = async (): Promise<RelayClient | undefined> => (withRelay ? relayClient(database) : undefined);
  const [dropQueued, setDropQueued] = useState(false);
  const [sameTable, setSameTable] = useState<boolean>();
  const [sending, setSending] = useState<string>();
  const [results, setResults] = useState<Result[]>([]);
  const plan = useQuery({
    queryKey: [database.name, 'plan', useId()],
    queryFn: async ({ signal }) => {
      void refreshSchema(database);
      const { steps } = await planManifest(database, await relay(), manifest, values, signal);
      return { steps, questions: await tableQuestions(database, steps) };
    },
    staleTime: Infinity,
    gcTime: 0,
    structuralSharing: false,
  });
  const apply = useMutation({
    mutationFn: async (steps: Step[]) =>
      applyPlan(database, steps, {
        relay: await relay(),
        dropQueued,
        sameTable,
        progressStore: savedEdits,
        onProgress: ({ sent, total, batch }, step) =>
          setSending(
            batch > 0 ? `${step.title}: ${formatCount(sent)} of ${counted(total, 'queued record')} sent` : undefined,
          ),
        onResult: (result) => setResults((earlier) => [...earlier, result]),
      }),
    onSettled: () => Promise.all([refreshWebhooks(database), withRelay && refreshRelay(database)]),
    gcTime: 0,
  });

  const leftOutNotice = leftOut && (
    <Notice tone="warn" title={leftOut.message}>
      {leftOut.advice}
    </Notice>
  );

  if (apply.variables) {
    const work = stepsToRun(apply.variables, {});
    const left = work.length - results.filter(({ outcome }) => outcome === 'done').length;
    const planAgain = (): void => {
      apply.reset();
      setResults([]);
      void plan.refetch();
    };
    const footer = apply.isPending ? (
      <Button key="apply" variant="primary" busy>
        Applying
      </Button>
    ) : (
      <>
        {left > 0 && <Button onClick={onClose}>Leave it</Button>}
        <Button key="end" ref={takeFocus} variant="primary" onClick={left > 0 ? planAgain : onClose}>
          {left > 0 ? 'Plan again' : 'Done'}
        </Button>
      </>
    );
    return (
      <Dialog wide title={title} onClose={onClose} locked={apply.isPending} footer={footer}>
        {apply.isPending ? (
          <>
            <Progress label="Webhooks applied" value={results.length} max={work.length} />
            {sending && <p className="text-ink-soft tabular-nums">{sending}</p>}
          </>
        ) : left > 0 ? (
          <Notice tone="warn" title={`${left} of ${counted(work.length, 'webhook')} did not finish.`}>
            Nothing is lost. A new plan picks up what is left, and makes no webhook twice.
          </Notice>
        ) : (
          <p className="font-medium">
            Applied {counted(work.length, 'webhook')} to {database.name}.
          </p>
        )}
        <ErrorNotice error={apply.error} />
        {leftOutNotice}
        <StepList steps={work} results={results} />
      </Dialog>
    );
  }

  const { steps, questions = [] } = (plan.isFetching || plan.isError ? undefined : plan.data) ?? {};
  const work = stepsToRun(steps ?? [], {});
  const obstacle = steps ? blockingReason(steps, { dropQueued, sameTable }, questions) : 'There is no plan yet';
  const isSettled = !obstacle && work.length === 0;
  return (
    <Dialog
      wide
      title={title}
      description={steps && `${summaryOf(steps)} Nothing has been changed${isSettled ? ', or needs to be' : ' yet'}.`}
      onClose={onClose}
      footer={
        <>
          <Button key="back" ref={takeFocus} onClick={onBack}>
            Back
          </Button>
          <Button
            key="apply"
            variant="primary"
            disabledReason={obstacle}
            onClick={() => (isSettled ? onClose() : steps && apply.mutate(steps))}
          >
            {isSettled ? 'Done' : 'Apply'}
          </Button>
        </>
      }
    >
      {plan.isFetching ? (
        <Loading label={`Checking against ${database.name}`} />
      ) : hasKind(plan.error, 'credentials', 'privilege') ? (
        <LoginRequest database={database.name} error={plan.error} expired={false} />
      ) : (
        <ErrorNotice error={plan.error} onRetry={plan.refetch} />
      )}
      {steps && (
        <>
          {steps.some(({ action }) => action === 'invalid') && (
            <Notice tone="danger" title={obstacle}>
              Nothing is applied until every entry passes.
            </Notice>
          )}
          {leftOutNotice}
          <FileNotes notes={manifest.notes} />
          <StepList steps={steps} results={[]} />
          {work.some(({ action, existing }) => action === 'change' && existing) && (
            <p className="text-ink-soft">
              A changed webhook gets a new id, and its queued records are sent again through it. It{' '}
              <NewOwner database={database.name} />
            </p>
          )}
          <SameTableField questions={questions} value={sameTable} onChange={setSameTable} />
          {work.some(({ existing }) => existing?.old ?? existing?.webhook.queue.length) && (
            <Checkbox
              label="Drop queued changes that cannot be sent again"
              hint="Such as deletions. They are listed afterwards. A record whose sending fails is never dropped."
              checked={dropQueued}
              onChange={(event) => setDropQueued(event.target.checked)}
            />
          )}
        </>
      )}
    </Dialog>
  );
}
