import { clsx } from 'clsx';
import { Search } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';

interface LabelProps {
  label: string;
  hint?: ReactNode;
  error?: string | undefined;
}

interface ControlProps {
  id: string;
  'aria-invalid': true | undefined;
  'aria-describedby': string | undefined;
}

export function FieldError({ id, children }: { id?: string; children: ReactNode }): ReactNode {
  return (
    <p id={id} role="alert" className="mt-1.5 text-xs wrap-anywhere text-danger">
      {children}
    </p>
  );
}

/** Ties a label, and an error or else a hint, to any control. */
export function Labelled({
  label,
  hint,
  error,
  children,
}: LabelProps & { children: (props: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const noteId = `${id}-note`;
  return (
    <div className="min-w-0">
      <label htmlFor={id} className="mb-1.5 block font-medium">
        {label}
      </label>
      {children({
        id,
        'aria-invalid': error ? true : undefined,
        'aria-describedby': error || hint ? noteId : undefined,
      })}
      {error ? (
        <FieldError id={noteId}>{error}</FieldError>
      ) : (
        hint && (
          <p id={noteId} className="mt-1.5 text-xs text-ink-soft">
            {hint}
          </p>
        )
      )}
    </div>
  );
}

export function TextField({
  label,
  hint,
  error,
  className,
  ...props
}: LabelProps & ComponentProps<'input'>): ReactNode {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => (
        <input
          className={clsx('control', className)}
          spellCheck={false}
          autoCapitalize="off"
          autoComplete="off"
          {...control}
          {...props}
        />
      )}
    </Labelled>
  );
}

export function Checkbox({ label, hint, ...props }: Omit<LabelProps, 'error'> & ComponentProps<'input'>): ReactNode {
  const id = useId();
  return (
    <div className="flex gap-2">
      <input
        id={id}
        type="checkbox"
        aria-describedby={hint ? `${id}-hint` : undefined}
        className="mt-0.5 size-4 shrink-0 accent-accent"
        {...props}
      />
      <div className="min-w-0">
        <label htmlFor={id}>{label}</label>
        {hint && (
          <p id={`${id}-hint`} className="text-xs text-ink-soft">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}

interface SelectProps extends Omit<ComponentProps<'select'>, 'onChange'> {
  label: string;
  options: readonly (readonly [value: string, label: string])[];
  onChange: (value: string) => void;
}

/** For a toolbar, where the label is only for screen readers. */
export function Select({ label, options, onChange, className, ...props }: SelectProps): ReactNode {
  return (
    <select
      aria-label={label}
      className={clsx('control w-auto', className)}
      onChange={(event) => onChange(event.target.value)}
      {...props}
    >
      {options.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function SearchBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange: (value: string) => void;
}): ReactNode {
  return (
    <div className="relative min-w-44 flex-1 sm:max-w-xs">
      <Search className="pointer-events-none absolute top-2 left-2.5 text-ink-soft" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        className="control pl-8"
        spellCheck={false}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </div>
  );
}
