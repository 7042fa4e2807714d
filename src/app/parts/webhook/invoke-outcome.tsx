import { useEffect, useRef, type ReactNode } from 'react';
import { diagnose } from '../../../webhooks/health/diagnose.ts';
import type { InvokeReport } from '../../../webhooks/send/invoke.ts';
import { quoteError } from '../../../webhooks/text/format.ts';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';

interface Props {
  report: InvokeReport;
  /** Some of the records do not match the filter. */
  isUncertain: boolean;
}

export function InvokeOutcome(props: Props): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    element.current?.scrollIntoView({ block: 'nearest' });
  }, []);
  return <div ref={element}>{describe(props)}</div>;
}

function describe({ report, isUncertain }: Props): ReactNode {
  if (report.outcome === 'delivered') {
    return (
      <Notice tone="ok" title="Delivered, as far as FileMaker tells.">
        It reported no error and has nothing queued for these records. Only the receiver knows what it made of them.
        {isUncertain && ' Those that do not match the filter may have been skipped.'}
      </Notice>
    );
  }
  if (report.outcome === 'queued') {
    const { blocker } = report;
    const { cause, nextStep } = blocker ? diagnose(blocker) : {};
    return (
      <Notice
        tone="warn"
        title="Queued, not delivered."
        quote={blocker && quoteError(blocker.errorCode, blocker.errorMessage)}
      >
        {blocker
          ? `The queue is stuck. ${cause ?? ''} ${nextStep ?? ''}`
          : 'FileMaker accepted the call and has not tried the receiver yet. Watch the pending operations.'}
      </Notice>
    );
  }
  const { error } = report;
  if (report.outcome === 'unknown') {
    return (
      <ErrorNotice
        error={error.withMessage({
          message: `It is not known whether the records were sent. ${error.message}`,
          advice: 'Look at the receiver before sending again.',
        })}
      />
    );
  }
  const {
    cause = error.message,
    frozen,
    nextStep,
  } = diagnose({ errorCode: Number(error.code), errorMessage: error.detail ?? '' });
  return (
    <ErrorNotice
      error={error.withMessage({
        message: `Failed. ${cause}`,
        advice: frozen && error.kind !== 'no-record' ? nextStep : error.advice,
      })}
    />
  );
}
