import type { ReactNode } from 'react';
import type { FileMakerError } from '../../../filemaker/errors.ts';
import { formatRowIds } from '../../../webhooks/records/row-ids.ts';
import type { ResendJob } from '../../../webhooks/send/resend.ts';
import { counted, formatCount, quoteError } from '../../../webhooks/text/format.ts';
import { Code } from '../../ui/copy.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Progress } from '../../ui/progress.tsx';

export function Tally({ job }: { job: ResendJob }): ReactNode {
  return (
    <>
      {job.filter && (
        <p>
          Narrowed to: <Code label="narrower filter" text={job.filter} />
        </p>
      )}
      <Progress label="Records handled" value={job.sent + job.refused.length} max={job.required} />
      <dl className="grid grid-cols-3 gap-3">
        {Object.entries({ Required: job.required, Sent: job.sent, Failed: job.failed + job.refused.length }).map(
          ([label, count]) => (
            <div key={label} className="card px-3 py-2">
              <dt className="text-xs text-ink-soft">{label}</dt>
              <dd className="text-lg font-semibold tabular-nums">{formatCount(count)}</dd>
            </div>
          ),
        )}
      </dl>
    </>
  );
}

export function RefusedRows({ rowIds, refusal }: { rowIds: number[]; refusal: FileMakerError | undefined }): ReactNode {
  if (rowIds.length === 0) return null;
  return (
    <Notice
      tone="warn"
      title={`The receiver refused ${counted(rowIds.length, 'record')}, and took the others.`}
      quote={refusal && quoteError(refusal.code, refusal.detail)}
    >
      <p>
        Row id <Code label="refused row ids" text={formatRowIds(rowIds)} />
      </p>
      <p>No queue holds these. Once the records or the receiver are corrected, paste the row ids into Invoke.</p>
    </Notice>
  );
}
