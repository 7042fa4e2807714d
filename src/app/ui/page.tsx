import { ChevronRight } from 'lucide-react';
import { createContext, use, useId, type ReactNode } from 'react';
import { Link } from 'react-router';

/** The text before and after a page's name in the tab's title. */
export const TitleContext = createContext({ prefix: '', suffix: '' });

interface PageProps {
  title: string;
  /** The page above this one. */
  parent?: { label: string; to: string };
  badge?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, parent, badge, description, actions, children }: PageProps): ReactNode {
  const { prefix, suffix } = use(TitleContext);
  return (
    <div className="space-y-4">
      <title>{`${prefix}${title}${suffix} · Webhook Manager`}</title>
      <div className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
        <div className="max-w-full min-w-0">
          {parent && (
            <Link
              to={parent.to}
              className="mb-0.5 inline-flex items-center gap-0.5 text-xs text-ink-soft hover:text-ink [&>svg]:size-3"
            >
              {parent.label}
              <ChevronRight />
            </Link>
          )}
          <div className="flex flex-wrap items-center gap-x-2.5">
            <h1 className="text-xl/8 font-semibold tracking-tight wrap-anywhere">{title}</h1>
            {badge}
          </div>
          {description && <div className="text-ink-soft">{description}</div>}
        </div>
        {/* Without their icons, four buttons share one line of a phone. */}
        {actions && (
          <div className="flex flex-wrap items-center gap-2 max-sm:[&:has(>:nth-child(4))_svg]:hidden">{actions}</div>
        )}
      </div>
      {children}
    </div>
  );
}

export function Section({
  title,
  actions,
  children,
}: {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <section aria-labelledby={id} className="min-w-0 space-y-2.5 pt-2">
      <div className="flex min-h-7 flex-wrap items-center justify-between gap-2">
        <h2 id={id} className="font-semibold">
          {title}
        </h2>
        {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

export type Fact = [label: string, value: ReactNode];

/** Labels and their values, aligned. A row whose value is `false` is left out. */
export function Facts({ items }: { items: Fact[] }): ReactNode {
  return (
    <dl className="card divide-y">
      {items
        .filter(([, value]) => value !== false)
        .map(([label, value]) => (
          <div key={label} className="grid gap-x-4 px-3.5 py-1.5 sm:grid-cols-[9rem_1fr]">
            <dt className="text-ink-soft max-sm:pt-0.5 max-sm:text-xs sm:leading-6.5">{label}</dt>
            <dd className="min-w-0 leading-6.5">{value}</dd>
          </div>
        ))}
    </dl>
  );
}
