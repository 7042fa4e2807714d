import { clsx } from 'clsx';
import { useId, useMemo, useRef, useState, type ComponentProps, type KeyboardEvent, type ReactNode } from 'react';
import { searchFields } from '../../../filemaker/filter/search-fields.ts';
import type { Field, Table } from '../../../filemaker/schema.ts';
import { Button } from '../../ui/button.tsx';
import { FieldOptions } from './field-options.tsx';

interface FieldComboboxProps extends Omit<ComponentProps<'input'>, 'value' | 'onChange'> {
  table: Table | undefined;
  /** The text in the box while the user is not searching. */
  shown?: string;
  isChosen: (field: Field) => boolean;
  onPick: (field: Field) => void;
  /** If given, the list allows several choices and stays open. */
  onPickAll?: (fields: Field[]) => void;
  /** Called on Enter with text that matches no field. */
  onText?: ((text: string) => void) | undefined;
}

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 };

/** A search box over a table's fields. Its list spans the nearest positioned ancestor. */
export function FieldCombobox({
  table,
  shown = '',
  isChosen,
  onPick,
  onPickAll,
  onText,
  className,
  ...input
}: FieldComboboxProps): ReactNode {
  const listId = useId();
  const box = useRef<HTMLInputElement>(null);
  const [query, setQuery] = useState<string>();
  const [open, setOpen] = useState(false);
  const [position, setPosition] = useState(0);
  const matches = useMemo(() => (open ? searchFields(table, query ?? '') : []), [table, query, open]);
  const active = Math.min(position, matches.length - 1);

  /** A single-choice list opens with the current field highlighted, so that Enter changes nothing by accident. */
  function show(): void {
    if (open) return;
    setOpen(true);
    setPosition(onPickAll ? 0 : Math.max(0, searchFields(table, '').findIndex(isChosen)));
  }

  function close(): void {
    setOpen(false);
    setQuery(undefined);
    setPosition(0);
  }

  function pick(index: number): void {
    const field = matches[index];
    if (!field) return;
    onPick(field);
    if (!onPickAll) return close();
    setPosition(index);
    // The matches stay for another choice, and typing starts the next search.
    box.current?.select();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (event.nativeEvent.isComposing) return;
    if (step !== undefined) {
      if (open) setPosition(Math.max(0, active + step));
      else show();
    } else if (event.key === 'Escape' && open) {
      event.stopPropagation();
      close();
    } else if (event.key !== 'Enter') return;
    else if (matches.length > 0) pick(active);
    else if (!query?.trim()) show();
    else if (onText) {
      onText(query);
      close();
    }
    event.preventDefault();
  }

  return (
    <div onBlur={(event) => event.currentTarget.contains(event.relatedTarget) || close()}>
      <input
        ref={box}
        role="combobox"
        aria-autocomplete="list"
        aria-expanded={matches.length > 0}
        aria-controls={matches.length > 0 ? listId : undefined}
        aria-activedescendant={matches.length > 0 ? `${listId}-${active}` : undefined}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        className={clsx('control text-ellipsis', shown && 'font-mono', className)}
        value={query ?? shown}
        onChange={(event) => {
          setQuery(event.target.value);
          setPosition(0);
          setOpen(true);
        }}
        onFocus={(event) => {
          event.target.select();
          // The first search builds the table's index, which is better done before the first key.
          setTimeout(() => searchFields(table, ''));
        }}
        onClick={show}
        onKeyDown={onKeyDown}
        {...input}
      />
      {open && (
        // A press in the list must not take the focus from the box.
        <div
          role="presentation"
          className="card absolute inset-x-0 z-20 mt-1 overflow-hidden border-line-strong shadow-lg"
          onMouseDown={(event) => event.preventDefault()}
        >
          {matches.length > 0 && (
            <FieldOptions
              id={listId}
              fields={matches}
              active={active}
              multiple={onPickAll !== undefined}
              isChosen={isChosen}
              onPick={pick}
            />
          )}
          <div className="flex min-h-9 items-center justify-between gap-2 px-2.5 text-xs text-ink-soft not-first:border-t">
            <span role="status">
              {matches.length > 0
                ? `${matches.length.toLocaleString()} ${matches.length === 1 ? 'field' : 'fields'}`
                : `No field matches.${onText ? ' Press Enter to take what you typed.' : ''}`}
            </span>
            {onPickAll && matches.length > 1 && (
              <Button
                small
                onClick={() => {
                  onPickAll(matches);
                  box.current?.focus();
                  close();
                }}
              >
                Select all {matches.length.toLocaleString()}
              </Button>
            )}
          </div>
        </div>
      )}
    </div>
  );
}
