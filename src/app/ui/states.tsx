import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

export function Loading({ label }: { label: string }): ReactNode {
  return (
    <div role="status" aria-label={label} className="card space-y-3 p-4">
      <p className="text-ink-soft">{label}…</p>
      {['w-3/4', 'w-1/2', 'w-2/3'].map((width) => (
        <div key={width} className={`h-3.5 rounded bg-muted motion-safe:animate-pulse ${width}`} />
      ))}
    </div>
  );
}

export function Empty({
  icon: Icon,
  title,
  children,
  action,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}): ReactNode {
  return (
    <div className="card flex flex-col items-center gap-1.5 px-6 py-10 text-center">
      <span className="mb-1.5 rounded-full bg-muted p-2.5 text-ink-soft [&>svg]:size-5">
        <Icon />
      </span>
      <p className="font-medium wrap-anywhere">{title}</p>
      {children && <div className="max-w-md text-ink-soft">{children}</div>}
      {action && <div className="mt-2.5 flex flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}
