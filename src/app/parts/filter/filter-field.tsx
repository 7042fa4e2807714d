import { clsx } from 'clsx';
import { lazy, Suspense, useDeferredValue, useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import { lintFilter, repairFilter } from '../../../filemaker/filter/lint.ts';
import { applyFix } from '../../../filemaker/filter/problem.ts';
import { rowsToText, textToRows, type Rows } from '../../../filemaker/filter/rows.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { FieldError } from '../../ui/field.tsx';
import { FilterBuilder } from './filter-builder.tsx';
import { ProblemList } from './problem-list.tsx';

const CodeEditor = lazy(() => import('./code-editor.tsx'));

const MODES = ['Text', 'Builder'] as const;
const CHECK_INTERVAL_MS = 250;

interface FilterFieldProps {
  value: string;
  onChange: (value: string) => void;
  table: Table | undefined;
  label?: string;
  serverError?: string | undefined;
  /** Called for Enter. */
  onSubmit?: () => void;
}

export function FilterField({
  value,
  onChange,
  table,
  label = 'Filter',
  serverError,
  onSubmit,
}: FilterFieldProps): ReactNode {
  const [mode, setMode] = useState<(typeof MODES)[number]>('Text');
  const control = useRef<{ focus: () => void }>(null);
  const [draft, setDraft] = useDraft(value);
  const checked = useThrottledText(value);
  const problems = useMemo(() => lintFilter(checked, table), [checked, table]);
  const rows = mode === 'Builder' ? (draft ?? textToRows(value)) : undefined;
  // Starting CodeMirror forces a layout, so it waits until the page has been shown.
  const isPageShown = useDeferredValue(true, false);
  const plainField = <div className="control h-auto min-h-8 py-1.25 font-mono leading-5 wrap-anywhere">{value}</div>;

  function fix(text: string): void {
    onChange(text);
    // The pressed button is about to be removed, so move the focus to the field.
    control.current?.focus();
  }

  return (
    <div className="min-w-0">
      <div className="mb-1.5 flex items-end justify-between gap-2">
        <span className="font-medium">{label}</span>
        <div role="group" aria-label="Edit as" className="flex rounded-md bg-muted p-0.5 text-xs font-medium">
          {MODES.map((name) => (
            <button
              key={name}
              type="button"
              aria-pressed={mode === name}
              className={clsx(
                'h-6 cursor-pointer rounded px-2',
                mode === name ? 'bg-surface shadow-xs ring ring-line-strong' : 'text-ink-soft hover:text-ink',
              )}
              onClick={() => setMode(name)}
            >
              {name}
            </button>
          ))}
        </div>
      </div>

      {!isPageShown ? (
        plainField
      ) : mode === 'Text' ? (
        <Suspense fallback={plainField}>
          <CodeEditor
            ref={control}
            value={value}
            onChange={onChange}
            onSubmit={onSubmit}
            table={table}
            label={label}
            problems={checked === value ? problems : undefined}
            error={problems.find(({ severity }) => severity === 'error')?.message ?? (serverError || undefined)}
          />
        </Suspense>
      ) : (
        <FilterBuilder
          ref={control}
          label={label}
          table={table}
          text={value}
          rows={rows}
          onSubmit={onSubmit}
          onChange={(next) => {
            setDraft(next);
            onChange(rowsToText(next));
          }}
        />
      )}

      <ProblemList
        problems={rows ? problems.filter(({ kind }) => kind !== 'incomplete') : problems}
        stale={checked !== value}
        onFix={(chosen) => fix(applyFix(value, chosen))}
        onFixAll={() => fix(repairFilter(value, table))}
      />
      {serverError && !problems.some(({ message }) => message === serverError) && (
        <FieldError>{serverError}</FieldError>
      )}
    </div>
  );
}

/**
 * Keeps the builder's rows, which can hold things that the text cannot, such as a half-typed number, until the text is
 * changed elsewhere.
 */
function useDraft(text: string): [Rows | undefined, (rows: Rows) => void] {
  const [draft, setDraft] = useState<Rows>();
  const [seen, setSeen] = useState(text);
  if (seen !== text) {
    setSeen(text);
    if (draft && rowsToText(draft) !== text) setDraft(undefined);
  }
  return [draft, setDraft];
}

/** Lags a little behind typing, so that a key paints before the checks run. A paste or a fix comes through at once. */
function useThrottledText(text: string): string {
  const [seen, setSeen] = useState(text);
  const [held, setHeld] = useState<string>();
  if (seen !== text) {
    setSeen(text);
    setHeld(isKeystroke(seen, text) ? (held ?? seen) : undefined);
  }
  useEffect(() => {
    const timer = held === undefined ? undefined : setTimeout(() => setHeld(undefined), CHECK_INTERVAL_MS);
    return () => clearTimeout(timer);
  }, [held]);
  return held ?? text;
}

function isKeystroke(before: string, after: string): boolean {
  const [short, long] = before.length < after.length ? [before, after] : [after, before];
  if (long.length - short.length !== 1) return false;
  let at = 0;
  while (at < short.length && short[at] === long[at]) at++;
  return short.slice(at) === long.slice(at + 1);
}
