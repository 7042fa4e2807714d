import type { ReactNode } from 'react';
import { editSteps, type EditStep } from '../../../webhooks/edit/replace.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { BatchStatus, type Batch } from '../../parts/webhook/batch-status.tsx';
import { Progress } from '../../ui/progress.tsx';
import { Steps } from '../../ui/steps.tsx';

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
  const progress = sending && sending.total > 0 && (
    <>
      <Progress label="Queued records sent" value={sending.sent} max={sending.total} />
      <p className="tabular-nums">
        {formatCount(sending.sent)} of {counted(sending.total, 'record')} sent
      </p>
      {sending.batch.rows > 0 && <BatchStatus batch={sending.batch} />}
    </>
  );
  const steps = editSteps.map((id) => ({ id, label: LABELS[id], detail: id === 'resend' && progress }));
  return <Steps steps={steps} current={step} />;
}
