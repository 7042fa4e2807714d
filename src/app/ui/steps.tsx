import { Circle, CircleCheck, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';

interface StepsProps<Id> {
  /** `detail` shows below the label. */
  steps: readonly { id: Id; label: string; detail?: ReactNode }[];
  current: Id;
}

export function Steps<Id extends string>({ steps, current }: StepsProps<Id>): ReactNode {
  const position = steps.findIndex(({ id }) => id === current);
  return (
    <ol aria-label="Steps" className="space-y-2.5">
      {steps.map(({ id, label, detail }, index) => (
        <li
          key={id}
          aria-current={index === position ? 'step' : undefined}
          className="flex flex-wrap items-center gap-x-2.5 gap-y-1.5"
        >
          {index < position && <CircleCheck className="text-ok" />}
          {index === position && <LoaderCircle className="text-accent motion-safe:animate-spin" />}
          {index > position && <Circle className="text-line-strong" />}
          <span className="flex-1">{label}</span>
          {detail && <div className="w-full space-y-1.5 pl-6.5">{detail}</div>}
        </li>
      ))}
    </ol>
  );
}
