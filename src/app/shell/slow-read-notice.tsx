import { Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import { cancelSlowReads } from '../data/slow-reads.ts';
import { Button } from '../ui/button.tsx';
import { useNow } from '../ui/hooks.ts';

/** A read has no time limit in the page, so this says that it goes on, and lets the user end it. */
export function SlowReadNotice({ startedAt }: { startedAt: number }): ReactNode {
  const now = useNow();
  return (
    <aside
      aria-label="Slow request"
      className="card fixed inset-x-3 bottom-3 z-10 mx-auto flex max-w-md items-center gap-2.5 p-3 shadow-lg"
    >
      <Hourglass className="text-warn" />
      <div className="min-w-0 flex-1">
        <p role="status" className="font-medium">
          FileMaker is slow to answer.
        </p>
        <p className="text-ink-soft tabular-nums">
          Still waiting, after {Math.round((now - startedAt) / 1000)} seconds.
        </p>
      </div>
      <Button small onClick={cancelSlowReads}>
        Cancel
      </Button>
    </aside>
  );
}
