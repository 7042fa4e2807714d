import type { ReactNode } from 'react';
import type { RelayedWebhook } from '../../../webhooks/relayed/api.ts';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { Progress } from '../../ui/progress.tsx';

export function FirstSweepProgress({ reading: { sweep } }: Pick<RelayedWebhook, 'reading'>): ReactNode {
  const { rows = 0, total = null } = sweep ?? {};
  return (
    <div className="space-y-1.5">
      <Progress label="First sweep" value={rows} max={Math.max(rows, total ?? 1)} />
      <p className="text-xs text-ink-soft tabular-nums">
        {total === null ? 'Starting…' : `${formatCount(rows)} of ${counted(Math.max(rows, total), 'record')} read`}
      </p>
    </div>
  );
}
