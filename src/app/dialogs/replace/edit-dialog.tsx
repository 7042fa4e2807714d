import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import type { Webhook, WebhookSpec } from '../../../filemaker/webhook.ts';
import type { Leftover } from '../../../webhooks/edit/carry-over.ts';
import { diffSpecs } from '../../../webhooks/definition/diff.ts';
import { hidesOptions, unconfirmedNote, unconfirmedOptions } from '../../../webhooks/definition/options.ts';
import type { EditOptions, EditResult, EditStep } from '../../../webhooks/edit/replace.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { paths } from '../../data/paths.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { ChangeTable } from '../../parts/webhook/change-table.tsx';
import { EditProgress } from './edit-progress.tsx';
import { LeftoverList } from '../../parts/webhook/leftover-list.tsx';

interface EditDialogProps {
  title: string;
  confirmLabel: string;
  old: Webhook;
  spec: WebhookSpec;
  run: (options: EditOptions) => Promise<EditResult>;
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
  blocked,
  children,
  onClose,
}: EditDialogProps): ReactNode {
  const database = useDatabase();
  const { id } = useParams();
  const navigate = useNavigate();
  const [step, setStep] = useState<EditStep>('verify');
  const [question, setQuestion] = useState<{ leftovers: Leftover[]; answer: (drop: boolean) => void }>();
  const edit = useMutation({
    mutationFn: () =>
      run({
        onStep: setStep,
        confirmDrop: (leftovers) =>
          new Promise<boolean>((answer) => setQuestion({ leftovers, answer })).finally(() => setQuestion(undefined)),
      }),
    onSettled: () => refreshWebhooks(database),
  });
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
        <Outcome old={old} spec={spec} result={result} />
      </Dialog>
    );
  }
  if (question) {
    const changes = counted(question.leftovers.length, 'queued change');
    return (
      <Dialog
        title={title}
        onClose={() => question.answer(false)}
        footer={
          <>
            <Button key="keep" ref={takeFocus} onClick={() => question.answer(false)}>
              Keep both for now
            </Button>
            <Button key="drop" variant="danger" onClick={() => question.answer(true)}>
              Drop {changes} and finish
            </Button>
          </>
        }
      >
        <Notice tone="warn" title={`${changes} cannot be sent again.`}>
          The new webhook is in place. Deleting the old one throws these away for good. If you keep both, you can finish
          or undo the edit later.
        </Notice>
        <LeftoverList webhook={old} leftovers={question.leftovers} />
      </Dialog>
    );
  }
  const changes = diffSpecs(old, spec);
  return (
    <Dialog
      title={title}
      onClose={onClose}
      locked={edit.isPending}
      footer={
        <>
          <Button disabledReason={edit.isPending && 'The edit is under way'} onClick={onClose}>
            Cancel
          </Button>
          <Button
            data-autofocus
            variant="primary"
            busy={edit.isPending}
            disabledReason={blocked}
            onClick={() => edit.mutate()}
          >
            {edit.isError ? 'Try again' : confirmLabel}
          </Button>
        </>
      }
    >
      {edit.isPending ? (
        <EditProgress step={step} />
      ) : (
        <>
          <ErrorNotice error={edit.error} />
          {changes.length > 0 && <ChangeTable changes={changes} />}
          {children}
          <ul className="list-disc space-y-1 pl-5 text-ink-soft">
            <li>
              FileMaker cannot edit a webhook, so a new one takes this one’s place and{' '}
              <strong className="font-medium text-ink">the id will change</strong>.
            </li>
            <li>Both exist for a moment, so a change made meanwhile may be delivered twice.</li>
            {old.queue.length > 0 && (
              <li>
                The queue holds {counted(old.queue.length, 'entry', 'entries')}. What can be is sent again, and you are
                asked before anything is dropped.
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

function Outcome({ old, spec, result }: { old: Webhook; spec: WebhookSpec; result: EditResult }): ReactNode {
  const { outcome, webhook, resent, leftovers } = result;
  const unconfirmed = unconfirmedOptions(spec, webhook);
  const sent = resent > 0 && (
    <p>
      {counted(resent, 'queued record')} {resent === 1 ? 'was' : 'were'} handed to the new webhook. Any that FileMaker
      has yet to deliver show in its queue.
    </p>
  );
  return (
    <>
      {outcome === 'unfinished' ? (
        <Notice tone="warn" title={`Both webhooks are kept: the old id ${old.id} and the new id ${webhook.id}.`}>
          {sent}
          <p>Until you finish or undo the edit, a change may be delivered twice.</p>
        </Notice>
      ) : (
        <Notice tone="ok" title={`Saved. The id was ${old.id} and is now ${webhook.id}.`}>
          {sent}
          {leftovers.length > 0 && <p>{counted(leftovers.length, 'queued change')} dropped, as you agreed.</p>}
        </Notice>
      )}
      {unconfirmed.length > 0 && <Notice tone="info" title={unconfirmedNote(unconfirmed)} />}
    </>
  );
}
