import { Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  differenceText,
  isEqual,
  verdictText,
  type Difference,
  type Verification,
} from '../../../webhooks/relayed/mirror-api.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { formatMoment } from '../../parts/relay/time.ts';
import { Button } from '../../ui/button.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Progress } from '../../ui/progress.tsx';

const COLUMNS: Column<Difference>[] = [
  { header: 'ROWID', className: 'w-20 sm:w-24', cell: ({ rowId }) => rowId },
  {
    header: 'Key',
    className: 'w-1/4 max-sm:hidden',
    cell: ({ key }) => <span className="font-mono">{key || '–'}</span>,
  },
  { header: 'Difference', cell: (each) => <span title={each.columns.join(', ')}>{differenceText(each)}</span> },
];

interface VerificationProps {
  webhookKey: string;
  verification: Verification;
  /** Events that wait to be written. */
  pending: number;
}

export function VerificationResult({ webhookKey, verification, pending }: VerificationProps): ReactNode {
  const mending = useRelayAction((relay) => relay.mendMirror(webhookKey));
  if (verification.state === 'running') {
    const { compared, total } = verification;
    return (
      <Notice tone="info" title="Comparing every row with FileMaker.">
        <Progress label="Comparison" value={compared} max={Math.max(compared, total ?? 1)} />
        <p className="text-xs text-ink-soft tabular-nums">
          {total === null ? 'Starting…' : `${formatCount(compared)} of ${counted(Math.max(compared, total), 'record')}`}
        </p>
      </Notice>
    );
  }
  if (verification.state === 'failed')
    return (
      <Notice tone="danger" title="The comparison could not be finished.">
        {verification.cause}
      </Notice>
    );

  const { report, endedAt, state } = verification;
  const count = report.missing + report.extra + report.changed;
  const when = `Compared at ${formatMoment(endedAt)}.`;
  if (isEqual(report))
    return (
      <Notice tone="ok" title={verdictText(report)}>
        {when}
      </Notice>
    );
  if (state === 'mending')
    return (
      <Notice tone="info" title={`${counted(count, 'row was', 'rows were')} queued to be mended.`}>
        The history shows each one. Verify again to confirm.
      </Notice>
    );
  return (
    <>
      <Notice
        tone="warn"
        title={verdictText(report)}
        actions={
          <Button small icon={Wrench} busy={mending.isPending} onClick={() => mending.mutate()}>
            {count > 0 ? `Mend ${counted(count, 'row')}` : 'Mend the table'}
          </Button>
        }
      >
        {when} Mending writes these rows as FileMaker has them, and deletes the extra ones.
        {pending > 0 && ` ${counted(pending, 'change is', 'changes are')} still waiting, which may explain some.`}
      </Notice>
      {count > 0 && (
        <DataTable
          label="Differences"
          columns={COLUMNS}
          rows={report.examples}
          rowKey={({ rowId }) => rowId}
          rowHeight={32}
          maxHeight="max-h-72"
        />
      )}
      {count > report.examples.length && (
        <p className="text-xs text-ink-soft">
          The first {report.examples.length} of {formatCount(count)} are listed.
        </p>
      )}
    </>
  );
}
