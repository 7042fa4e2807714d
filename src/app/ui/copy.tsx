import { clsx } from 'clsx';
import { Check, Copy } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Button } from './button.tsx';
import { toast } from './toasts.ts';

interface CopyButtonProps {
  text: string | (() => string);
  label: string;
  /** Shows the label beside the icon. */
  showLabel?: boolean;
  className?: string;
}

export function CopyButton({ text, label, showLabel, className }: CopyButtonProps): ReactNode {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = copied ? setTimeout(() => setCopied(false), 1500) : undefined;
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(typeof text === 'string' ? text : text());
      setCopied(true);
    } catch {
      toast({
        title: 'The browser did not allow copying.',
        detail: 'It does so only over HTTPS or on localhost.',
        isError: true,
      });
    }
  }

  return (
    <Button
      small
      variant={showLabel ? 'plain' : 'quiet'}
      icon={copied ? Check : Copy}
      aria-label={showLabel ? undefined : label}
      className={className}
      onClick={() => void copy()}
    >
      {showLabel ? label : undefined}
    </Button>
  );
}

/** A name, URL or filter: monospaced, on one line unless `wrap`, and copyable. `label` says what it is. */
export function Code({
  text,
  shown = text,
  label,
  wrap,
}: {
  text: string;
  shown?: string;
  label: string;
  wrap?: boolean;
}): ReactNode {
  return (
    <span className="group inline-flex max-w-full items-start gap-1 align-middle">
      <code
        title={wrap ? undefined : shown}
        className={clsx(
          'min-w-0 leading-6.5',
          wrap ? 'wrap-anywhere whitespace-pre-wrap' : 'overflow-hidden text-ellipsis whitespace-pre',
        )}
      >
        {shown}
      </code>
      <CopyButton
        text={text}
        label={`Copy ${label}`}
        className="group-focus-within:opacity-100 group-hover:opacity-100 pointer-fine:opacity-0"
      />
    </span>
  );
}

export function CodeBlock({ text, label, wrap }: { text: string; label: string; wrap?: boolean }): ReactNode {
  return (
    <div className="relative min-w-0">
      <pre
        tabIndex={0}
        role="group"
        aria-label={label}
        className={clsx(
          'max-h-112 overflow-auto rounded-lg border bg-canvas p-3 pr-10 leading-5',
          wrap && 'wrap-anywhere whitespace-pre-wrap',
        )}
      >
        {text}
      </pre>
      <CopyButton text={text} label={`Copy ${label.toLowerCase()}`} className="absolute top-1.5 right-2 bg-canvas" />
    </div>
  );
}
