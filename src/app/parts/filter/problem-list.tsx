import { clsx } from 'clsx';
import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FilterFix, FilterProblem } from '../../../filemaker/filter/problem.ts';
import { Button } from '../../ui/button.tsx';

const MAX_SHOWN = 6;

interface ProblemListProps {
  problems: FilterProblem[];
  /** The text has changed since, so the fixes' offsets no longer hold. */
  stale: boolean;
  onFix: (fix: FilterFix) => void;
  onFixAll: () => void;
}

export function ProblemList({ problems, stale, onFix, onFixAll }: ProblemListProps): ReactNode {
  const errorsFirst = problems.toSorted((a, b) => a.severity.localeCompare(b.severity));
  const certain = problems.filter((problem) => problem.certain).length;
  const hidden = problems.length - MAX_SHOWN;
  const checking = stale && 'Checking the filter…';
  return (
    <div aria-live="polite" className="text-xs">
      {problems.length > 0 && (
        <ul className="mt-1.5 space-y-1">
          {errorsFirst.slice(0, MAX_SHOWN).map(({ severity, message, fixes }, index) => {
            const Icon = severity === 'error' ? CircleAlert : TriangleAlert;
            return (
              <li key={index} className={clsx('flex gap-1.5', severity === 'error' ? 'text-danger' : 'text-warn')}>
                <Icon className="mt-1.25" />
                <div className="flex min-w-0 flex-1 flex-wrap items-start gap-x-3 gap-y-1">
                  <span className="flex-1 basis-56 py-1.25 wrap-anywhere">
                    <span className="sr-only">{severity === 'error' ? 'Error: ' : 'Warning: '}</span>
                    {message}
                  </span>
                  <span className="flex min-w-0 flex-wrap gap-1">
                    {fixes.map((fix) => (
                      <Button
                        key={fix.label}
                        small
                        className="max-w-full"
                        disabledReason={checking}
                        onClick={() => onFix(fix)}
                      >
                        <span className="truncate">{fix.label}</span>
                      </Button>
                    ))}
                  </span>
                </div>
              </li>
            );
          })}
        </ul>
      )}
      {(hidden > 0 || certain > 1) && (
        <p className="mt-1.5 flex items-center gap-2 pl-5.5 text-ink-soft">
          {hidden > 0 && `And ${hidden.toLocaleString()} more.`}
          {certain > 1 && (
            <Button small className="ml-auto" onClick={onFixAll}>
              {certain === problems.length ? 'Fix all' : `Fix the ${certain} clear ones`}
            </Button>
          )}
        </p>
      )}
    </div>
  );
}
