import { clsx } from 'clsx';
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link, type LinkProps } from 'react-router';

const VARIANTS = {
  primary: 'border-transparent bg-accent text-on-accent hover:bg-accent/90',
  plain: 'border-line-strong bg-surface text-ink hover:bg-muted',
  danger: 'border-transparent bg-danger text-on-accent hover:bg-danger/90',
  quiet: 'border-transparent text-ink-soft hover:bg-muted hover:text-ink',
};

interface ButtonStyle {
  variant?: keyof typeof VARIANTS;
  small?: boolean;
  icon?: LucideIcon;
}

function classes({ variant = 'plain', small }: ButtonStyle, hasText: boolean, className?: string): string {
  return clsx(
    'inline-flex shrink-0 cursor-pointer items-center justify-center gap-1.5 rounded-md border font-medium whitespace-nowrap aria-disabled:cursor-not-allowed aria-disabled:opacity-55',
    small ? 'h-6.5 text-xs [&>svg]:size-3.5' : 'h-8',
    hasText ? (small ? 'px-2' : 'px-3') : 'aspect-square',
    VARIANTS[variant],
    className,
  );
}

interface ButtonProps extends ButtonStyle, Omit<ComponentProps<'button'>, 'disabled'> {
  busy?: boolean;
  /** Disables the button and says why. It stays focusable, so that the reason can be reached. */
  disabledReason?: string | false | undefined;
}

/** A button with only an icon needs an `aria-label`. */
export function Button({
  variant,
  small,
  icon,
  busy,
  disabledReason,
  className,
  children,
  onClick,
  ...props
}: ButtonProps): ReactNode {
  const Icon = busy ? LoaderCircle : icon;
  const isOff = Boolean(busy || disabledReason);
  return (
    <button
      type="button"
      title={disabledReason || props['aria-label']}
      aria-disabled={isOff || undefined}
      className={classes({ variant, small }, children !== undefined, className)}
      onClick={(event) => (isOff ? event.preventDefault() : onClick?.(event))}
      {...props}
    >
      {Icon && <Icon className={clsx(busy && 'motion-safe:animate-spin')} />}
      {children}
    </button>
  );
}

export function ButtonLink({
  variant,
  small,
  icon: Icon,
  className,
  children,
  ...props
}: ButtonStyle & LinkProps): ReactNode {
  return (
    <Link className={classes({ variant, small }, true, className)} {...props}>
      {Icon && <Icon />}
      {children}
    </Link>
  );
}
