import { Circle, CircleCheck, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { editSteps, type EditStep } from '../../../webhooks/edit/replace.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { BatchStatus, type Batch } from '../../parts/webhook/batch-status.tsx';
import { Progress } from '../../ui/progress.tsx';

export interface Sending {
  sent: number;
  total: number;
  batch: Batch;
}

const LABELS: Record<EditStep, string> = {
  verify: 'Check that the webhook is still the one you saw',
  add: 'Add the new webhook and read it back',
  resend: 'Send the queued records through it',
  delete: 'Delete the old webhook',
};

export function EditProgress({ step, sending }: { step: EditStep; sending: Sending | undefined }): ReactNode {
  const current = editSteps.indexOf(step);
  return (
    <ol aria-label="Steps" className="space-y-2.5">
      {editSteps.map((each, index) => (
        <li
          key={each}
          aria-current={index === current ? 'step' : undefined}
          className="flex flex-wrap items-center gap-x-2.5 gap-y-1.5"
        >
          {index < current && <CircleCheck className="text-ok" />}
          {index === current && <LoaderCircle className="text-accent motion-safe:animate-spin" />}
          {index > current && <Circle className="text-line-strong" />}
          <span className="flex-1">{LABELS[each]}</span>
          {each === 'resend' && sending && sending.total > 0 && (
            <div className="w-full space-y-1.5 pl-6.5">
              <Progress label="Queued records sent" value={sending.sent} max={sending.total} />
              <p className="tabular-nums">
                {formatCount(sending.sent)} of {counted(sending.total, 'record')} sent
              </p>
              {sending.batch.rows > 0 && <BatchStatus batch={sending.batch} />}
            </div>
          )}
        </li>
      ))}
    </ol>
  );
}
