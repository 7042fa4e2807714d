import type { ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { hasKind } from '../../../filemaker/errors.ts';
import type { Webhook, WebhookSpec } from '../../../filemaker/webhook.ts';
import { hidesOptions } from '../../../webhooks/definition/options.ts';
import type { EditOptions, EditResult } from '../../../webhooks/edit/replace.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { NewOwner } from '../../parts/webhook/new-owner.tsx';
import { EditOutcome } from './edit-outcome.tsx';
import { EditProgress } from './edit-progress.tsx';
import { QuestionButtons, QuestionText } from './edit-questions.tsx';
import { SpecChanges } from './spec-changes.tsx';
import { useEditRun } from './use-edit-run.ts';

interface EditDialogProps {
  title: string;
  confirmLabel: string;
  old: Webhook;
  spec: WebhookSpec;
  run: (options: EditOptions) => Promise<EditResult>;
  /** The new webhook exists already. */
  isAdded?: boolean;
  /** Why the edit cannot start yet. */
  blocked?: string | undefined;
  /** Shown with the difference. */
  children?: ReactNode;
  onClose: () => void;
}

/** Takes the user through an edit: the difference, the steps, what would be dropped, and both ids. */
export function EditDialog({
  title,
  confirmLabel,
  old,
  spec,
  run,
  isAdded,
  blocked,
  children,
  onClose,
}: EditDialogProps): ReactNode {
  const database = useDatabase();
  const { id } = useParams();
  const navigate = useNavigate();
  const { edit, step, sending, asked, stop } = useEditRun(run);
  const result = edit.data;

  if (result) {
    const done = (): void => {
      onClose();
      // The page underneath is about an id that may be gone.
      if (id !== undefined)
        void navigate(paths.webhook(database.name, result.webhook), { replace: true, state: { saved: true } });
    };
    return (
      <Dialog
        title={title}
        onClose={done}
        footer={
          <Button key="done" ref={takeFocus} variant="primary" onClick={done}>
            Done
          </Button>
        }
      >
        <EditOutcome old={old} spec={spec} result={result} />
      </Dialog>
    );
  }
  if (asked) {
    const { question, answer } = asked;
    const footer = <QuestionButtons key={question.kind} question={question} answer={answer} />;
    return (
      <Dialog title={title} onClose={() => answer(undefined)} footer={footer}>
        <QuestionText old={old} question={question} />
      </Dialog>
    );
  }

  const isCancelled = hasKind(edit.error, 'cancelled');
  const wasStopped = isCancelled && step === 'resend';
  return (
    <Dialog
      title={title}
      onClose={onClose}
      locked={edit.isPending}
      footer={
        <>
          {edit.isPending && step === 'resend' ? (
            <Button onClick={stop}>Stop</Button>
          ) : (
            <Button disabledReason={edit.isPending && 'The edit is under way'} onClick={onClose}>
              {wasStopped ? 'Close' : 'Cancel'}
            </Button>
          )}
          <Button
            data-autofocus
            variant="primary"
            busy={edit.isPending}
            disabledReason={blocked}
            onClick={() => edit.mutate()}
          >
            {wasStopped ? 'Resume' : edit.isError && !isCancelled ? 'Try again' : confirmLabel}
          </Button>
        </>
      }
    >
      {edit.isPending ? (
        <EditProgress step={step} sending={sending} />
      ) : (
        <>
          {!isCancelled && <ErrorNotice error={edit.error} />}
          {wasStopped && (
            <Notice
              tone="info"
              title={`Stopped${sending ? ` after ${formatCount(sending.sent)} of ${counted(sending.total, 'record')}` : ''}.`}
            >
              Both webhooks are kept, and nothing is lost. The batch that was under way may arrive twice.
            </Notice>
          )}
          <SpecChanges before={old} after={spec} />
          {children}
          <ul className="list-disc space-y-1 pl-5 text-ink-soft">
            <li>
              FileMaker cannot edit a webhook, so a new one takes this one’s place and{' '}
              <strong className="font-medium text-ink">the id will change</strong>.
            </li>
            {!isAdded && (
              <li>
                The new webhook <NewOwner database={database.name} />
              </li>
            )}
            <li>Both exist for a moment, so a change made meanwhile may be delivered twice.</li>
            {old.queue.length > 0 && (
              <li>
                The queue holds {counted(old.queue.length, 'entry', 'entries')}. Added and changed records are sent
                again, and you are asked before anything is dropped.
              </li>
            )}
            {hidesOptions(old) && (
              <li>This server does not report advanced options, so any that were set earlier are not carried over.</li>
            )}
          </ul>
        </>
      )}
    </Dialog>
  );
}
