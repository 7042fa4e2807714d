import { clsx } from 'clsx';
import { CircleAlert, CircleCheck, Info, RotateCw, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { toFileMakerError } from '../../filemaker/errors.ts';
import { quoteError } from '../../webhooks/text/format.ts';
import { tones } from './badge.tsx';
import { Button } from './button.tsx';

const ICONS = { info: Info, ok: CircleCheck, warn: TriangleAlert, danger: CircleAlert };

interface NoticeProps {
  tone: keyof typeof ICONS;
  title: ReactNode;
  children?: ReactNode;
  /** The server's own words. */
  quote?: string | undefined;
  actions?: ReactNode;
}

/** Advice is shared with the command and may name a flag, which must not break at its hyphens. */
function withFlagsAsCode(content: ReactNode): ReactNode {
  if (typeof content !== 'string') return content;
  return content.split(/(?<= )(--[a-z][a-z-]*)/).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <code key={index} className="whitespace-nowrap">
        {part}
      </code>
    ),
  );
}

export function Notice({ tone, title, children, quote, actions }: NoticeProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={clsx('flex gap-2.5 rounded-lg border border-current/20 p-3', tones[tone])}
    >
      <Icon className="mt-0.5" />
      <div className="flex min-w-0 flex-1 flex-wrap items-start gap-x-4 gap-y-2">
        <div className="min-w-0 flex-1 basis-64 space-y-1 wrap-anywhere">
          <p className="font-medium">{title}</p>
          {children && <div className="space-y-1 text-ink">{withFlagsAsCode(children)}</div>}
          {quote && <p className="font-mono text-ink-soft">{quote}</p>}
        </div>
        {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
      </div>
    </div>
  );
}

/** What happened, the likely cause and the next step, with FileMaker's own words below. Shows nothing without an error. */
export function ErrorNotice({ error, onRetry }: { error: unknown; onRetry?: () => unknown }): ReactNode {
  if (!error) return null;
  const { message, advice, detail, code } = toFileMakerError(error);
  return (
    <Notice
      tone="danger"
      title={message}
      quote={quoteError(code, detail)}
      actions={
        onRetry && (
          <Button small icon={RotateCw} onClick={() => void onRetry()}>
            Try again
          </Button>
        )
      }
    >
      {advice}
    </Notice>
  );
}
