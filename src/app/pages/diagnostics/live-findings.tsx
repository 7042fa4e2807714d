import { CircleHelp, Info, TriangleAlert } from 'lucide-react';
import { use, type ReactNode } from 'react';
import type { LiveResult } from '../../../webhooks/live/live-test.ts';
import { explainFindings } from '../../../webhooks/live/meanings.ts';
import { WebhookListContext } from '../../data/open-database.ts';
import { Badge } from '../../ui/badge.tsx';

const LEVELS = {
  risk: (
    <Badge tone="warn" icon={TriangleAlert}>
      Risk
    </Badge>
  ),
  fact: (
    <Badge tone="info" icon={Info}>
      Fact
    </Badge>
  ),
  unknown: <Badge icon={CircleHelp}>Unknown</Badge>,
};

export function LiveFindings({ result }: { result: LiveResult }): ReactNode {
  const meanings = explainFindings(result, use(WebhookListContext)?.webhooks);
  return (
    <div className="border-t">
      <h4 className="px-3.5 pt-3 pb-1 font-semibold">What this means for your webhooks</h4>
      <ul aria-label="Findings" className="divide-y">
        {meanings.map(({ topic, level, text, concerns }) => (
          <li key={topic} className="grid gap-x-4 gap-y-1 px-3.5 py-2 md:grid-cols-[19rem_minmax(0,1fr)]">
            <span className="flex items-start gap-2 font-medium">
              <span className="flex md:w-22">{LEVELS[level]}</span>
              {topic}
            </span>
            <div className="max-w-3xl wrap-anywhere">
              <p className={level === 'unknown' ? 'text-ink-soft' : undefined}>{text}</p>
              {concerns && <p className="mt-0.5 text-xs text-ink-soft">{concerns}</p>}
            </div>
          </li>
        ))}
      </ul>
      <p className="border-t px-3.5 py-2.5 text-xs text-ink-soft">
        To have the sandbox play this server, download the report and run{' '}
        <code>fm-webhooks sandbox --profile webhook-diagnostics.json</code>.
      </p>
    </div>
  );
}
