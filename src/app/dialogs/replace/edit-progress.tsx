import { Circle, CircleCheck, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { editSteps, type EditStep } from '../../../webhooks/edit/replace.ts';

const LABELS: Record<EditStep, string> = {
  verify: 'Check that the webhook is still the one you saw',
  add: 'Add the new webhook and read it back',
  resend: 'Send the queued records through it',
  delete: 'Delete the old webhook',
};

export function EditProgress({ step }: { step: EditStep }): ReactNode {
  const current = editSteps.indexOf(step);
  return (
    <ol aria-label="Steps" className="space-y-2.5">
      {editSteps.map((each, index) => (
        <li key={each} aria-current={index === current ? 'step' : undefined} className="flex items-center gap-2.5">
          {index < current && <CircleCheck className="text-ok" />}
          {index === current && <LoaderCircle className="text-accent motion-safe:animate-spin" />}
          {index > current && <Circle className="text-line-strong" />}
          {LABELS[each]}
        </li>
      ))}
    </ol>
  );
}
