import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link } from 'react-router';

interface TabsProps {
  label: string;
  /** Each tab's label and its route. */
  links: Record<string, string>;
  current: string;
}

export function Tabs({ label, links, current }: TabsProps): ReactNode {
  return (
    <nav aria-label={label} className="flex gap-5 border-b">
      {Object.entries(links).map(([name, to]) => (
        <Link
          key={name}
          to={to}
          aria-current={name === current ? 'page' : undefined}
          className={clsx(
            '-mb-px border-b-2 pb-2 font-medium',
            name === current ? 'border-accent text-accent' : 'border-transparent text-ink-soft hover:text-ink',
          )}
        >
          {name}
        </Link>
      ))}
    </nav>
  );
}
