import { ChevronFirst, ChevronLast, ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatCount } from '../../../webhooks/text/format.ts';
import { Button } from '../../ui/button.tsx';

interface PagerProps {
  /** What is paged, in the plural: `records`. */
  things: string;
  /** From 1. */
  page: number;
  size: number;
  /** How many are on this page. */
  shown: number;
  /** Undefined while it is not known. */
  total: number | undefined;
  onChange: (page: number) => void;
}

export function Pager({ things, page, size, shown, total, onChange }: PagerProps): ReactNode {
  const skip = (page - 1) * size;
  const last = total === undefined ? undefined : Math.max(1, Math.ceil(total / size));
  const atStart = page <= 1 && 'This is the first page';
  const atEnd = (last === undefined ? shown < size : page >= last) && 'This is the last page';
  const steps = [
    ['First', ChevronFirst, 1, atStart],
    ['Previous', ChevronLeft, page - 1, atStart],
    ['Next', ChevronRight, page + 1, atEnd],
    ['Last', ChevronLast, last ?? page, atEnd || (last === undefined && 'The count is not known')],
  ] as const;
  return (
    <div className="flex items-center gap-1">
      <p role="status" className="mr-1.5 text-ink-soft tabular-nums first-letter:uppercase">
        {things} {formatCount(skip + 1)}–{formatCount(skip + shown)}
        {total !== undefined && ` of ${formatCount(total)}`}
      </p>
      {steps.map(([step, icon, to, reason]) => (
        <Button
          key={step}
          small
          icon={icon}
          aria-label={`${step} ${things}`}
          disabledReason={reason}
          onClick={() => onChange(to)}
        />
      ))}
    </div>
  );
}
