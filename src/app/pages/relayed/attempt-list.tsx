import { ChevronRight, CircleCheck, CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EventDetail } from '../../../webhooks/relayed/api.ts';
import { formatDuration } from '../../../webhooks/text/duration.ts';
import { formatMoment } from '../../parts/relay/time.ts';
import { CodeBlock } from '../../ui/copy.tsx';

/** Newest first, with the newest open. A reply is the receiver's own text, and is only ever shown as text. */
export function AttemptList({
  event: { log, attempts },
  isScript,
}: {
  event: EventDetail;
  isScript: boolean;
}): ReactNode {
  return (
    <div className="card divide-y">
      {log.map(({ at, durationMs, delivered, status, summary, request, reply }, index) => {
        const number = Math.max(attempts, log.length) - index;
        const replyTitle = isScript && status !== null ? 'The script’s result' : 'Start of the reply';
        return (
          <details key={number} open={index === 0} className="group/attempt">
            <summary className="flex cursor-pointer flex-wrap items-center gap-x-2 rounded-lg px-3 py-2">
              <ChevronRight className="text-ink-soft group-open/attempt:rotate-90" />
              {delivered ? <CircleCheck className="text-ok" /> : <CircleX className="text-danger" />}
              <span className="min-w-0 flex-1 font-medium wrap-anywhere">{summary}</span>
              <span className="basis-full pl-12 text-xs text-ink-soft tabular-nums">
                Attempt {number} · {formatMoment(at)} · {formatDuration(durationMs)}
              </span>
            </summary>
            <div className="space-y-1.5 px-3 pb-3">
              <p className="text-xs text-ink-soft">{reply ? replyTitle : 'No text came back.'}</p>
              {reply && <CodeBlock label={`Reply to attempt ${number}`} text={reply} wrap />}
              <details>
                <summary className="w-fit cursor-pointer py-1 text-xs text-ink-soft">Request</summary>
                <CodeBlock label={`Request of attempt ${number}`} text={request} wrap />
              </details>
            </div>
          </details>
        );
      })}
    </div>
  );
}
