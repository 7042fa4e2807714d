import { CircleAlert, CircleCheck, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Probe } from '../../../webhooks/probes/catalog.ts';
import type { AnyResult } from '../../../webhooks/probes/report.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { ResultView } from './probe-result.tsx';

interface HeadProps extends Pick<Probe, 'title' | 'does'> {
  status: ReactNode;
  /** Its button. */
  children: ReactNode;
}

export function CardHead({ title, does, status, children }: HeadProps): ReactNode {
  return (
    <div className="grid grid-cols-[minmax(0,1fr)_auto] items-center gap-x-3 px-3.5 py-2.5">
      <h3 className="font-medium">{title}</h3>
      <div className="flex items-center gap-3 sm:row-span-2">
        <span role="status">{status}</span>
        {children}
      </div>
      <p className="text-xs text-ink-soft max-sm:col-span-2 max-sm:mt-1">{does}</p>
    </div>
  );
}

interface CardProps {
  probe: Probe;
  result: AnyResult | undefined;
  isRunning: boolean;
  disabledReason: string | false;
  onRun: () => void;
}

export function ProbeCard({ probe: { title, does }, result, isRunning, disabledReason, onRun }: CardProps): ReactNode {
  const shown = isRunning ? undefined : result;
  const status = shown ? (
    <Badge tone={shown.success ? 'ok' : 'danger'} icon={shown.success ? CircleCheck : CircleAlert}>
      {shown.success ? 'Passed' : 'Failed'}
    </Badge>
  ) : (
    isRunning && <Badge>Running</Badge>
  );
  return (
    <section aria-label={title}>
      <CardHead title={title} does={does} status={status}>
        <Button
          small
          icon={Play}
          aria-label={`Run ${title}`}
          busy={isRunning}
          disabledReason={disabledReason}
          onClick={onRun}
        >
          Run
        </Button>
      </CardHead>
      {shown && <ResultView result={shown} />}
    </section>
  );
}
