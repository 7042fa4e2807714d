import { clsx } from 'clsx';
import { CircleAlert, CircleCheck, CircleMinus, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { FileMakerError } from '../../../filemaker/errors.ts';
import { methods, type Matrix, type MatrixCell } from '../../../webhooks/probes/matrix.ts';
import type { AnyResult } from '../../../webhooks/probes/report.ts';
import type { Step } from '../../../webhooks/probes/run.ts';
import { Badge } from '../../ui/badge.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';

const ICONS = {
  passed: <CircleCheck role="img" aria-hidden={false} aria-label="Done" className="mt-0.5 text-ok" />,
  failed: <CircleAlert role="img" aria-hidden={false} aria-label="Failed" className="mt-0.5 text-danger" />,
  skipped: <CircleMinus role="img" aria-hidden={false} aria-label="Skipped" className="mt-0.5 text-ink-soft" />,
};

export function ResultView({ result: { steps, matrix } }: { result: AnyResult }): ReactNode {
  return (
    <div className="space-y-3 border-t px-3.5 py-3">
      {matrix && <MatrixTable matrix={matrix} />}
      <StepList steps={steps} />
    </div>
  );
}

interface StepListProps {
  steps: Step[];
  /** The name of the step that is under way. */
  current?: string;
  className?: string;
}

export function StepList({ steps, current, className }: StepListProps): ReactNode {
  return (
    <ul className={clsx('space-y-1.5', className)}>
      {steps.map((step) => (
        <StepRow key={step.step} {...step} />
      ))}
      {current && (
        <li className="flex gap-2 text-ink-soft">
          <LoaderCircle className="mt-0.5 motion-safe:animate-spin" />
          {current}
        </li>
      )}
    </ul>
  );
}

function StepRow({ step, outcome, answer, error }: Step): ReactNode {
  if (error?.kind === 'cancelled') return <StepRow step={step} outcome="skipped" answer="Stopped here" />;
  return (
    <li className="grid gap-x-4 gap-y-0.5 md:grid-cols-[22rem_minmax(0,1fr)]">
      <span className="flex gap-2">
        {ICONS[outcome]}
        {step}
      </span>
      {error ? (
        <ErrorNotice error={new FileMakerError(error.kind, error)} />
      ) : (
        <span className="text-ink-soft max-md:pl-6">{answer}</span>
      )}
    </li>
  );
}

function Cell({ cell }: { cell: MatrixCell | undefined }): ReactNode {
  if (!cell) return <span className="px-1.5 text-xs text-ink-soft">No answer</span>;
  if (cell.outcome === 'not sent') return <span className="px-1.5 text-xs text-ink-soft">Not sent</span>;
  const title = `HTTP ${cell.status}${cell.code === undefined ? '' : `, error ${cell.code}`}`;
  return (
    <Badge tone={cell.outcome === 'accepted' ? 'ok' : 'neutral'} title={title}>
      {cell.outcome === 'accepted' ? 'Accepted' : `Refused ${cell.status}`}
    </Badge>
  );
}

function MatrixTable({ matrix }: { matrix: Matrix }): ReactNode {
  const columns: Column<[string, Matrix[string]]>[] = [
    { header: 'Endpoint', className: 'w-36', cell: ([endpoint]) => <code>{endpoint}</code> },
    ...methods.map((method): Column<[string, Matrix[string]]> => ({
      header: method,
      cell: ([, row]) => <Cell cell={row[method]} />,
    })),
  ];
  return (
    <>
      <DataTable
        label="Endpoints by method"
        rows={Object.entries(matrix)}
        rowKey={([endpoint]) => endpoint}
        columns={columns}
        minWidth={720}
      />
      <p className="text-xs text-ink-soft">
        Invoke is never sent without row ids, which a GET cannot carry: some versions would deliver the whole table.
      </p>
    </>
  );
}
