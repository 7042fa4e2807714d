import { useId, useMemo, type ClipboardEvent, type ReactNode } from 'react';
import type { Table } from '../../../filemaker/schema.ts';
import { checkSelect } from '../../../webhooks/check/check-select.ts';
import { Button } from '../../ui/button.tsx';
import { FieldError } from '../../ui/field.tsx';
import { Chips } from './chips.tsx';
import { FieldCombobox } from './field-combobox.tsx';
import {
  chooseField,
  keyOf,
  readChosen,
  readPasted,
  toSelect,
  withAdded,
  withReplaced,
  withToggled,
  type Chosen,
} from './selection.ts';

interface FieldPickerProps {
  table: Table | undefined;
  /** A `select`: names separated by commas. */
  value: string;
  onChange: (select: string) => void;
  label?: string;
  error?: string | undefined;
}

export function FieldPicker({ table, value, onChange, label = 'Fields', error }: FieldPickerProps): ReactNode {
  const id = useId();
  const chosen = useMemo(() => readChosen(value, table), [value, table]);
  const keys = useMemo(() => new Set(chosen.map(({ key }) => key)), [chosen]);
  const problems = useMemo(() => (table ? checkSelect(value, table) : []), [value, table]);
  const missing = new Set(problems.filter(({ kind }) => kind === 'missing').map(({ index }) => index));
  const message = error || problems[0]?.message;

  const change = (next: Chosen[]): void => onChange(toSelect(next));
  const focusBox = (): void => document.getElementById(id)?.focus();
  const keepOnly = (kept: Chosen[]): void => {
    change(kept);
    focusBox();
  };

  /** Reads a pasted list here, because a one-line input drops line breaks. Part of a name is pasted as a search. */
  function onPaste(event: ClipboardEvent): void {
    const pasted = readPasted(event.clipboardData.getData('text'), table);
    if (pasted.length < 2 && !pasted[0]?.field) return;
    event.preventDefault();
    change(withAdded(chosen, pasted));
  }

  return (
    <div className="min-w-0">
      <div className="mb-1.5 flex min-h-7 flex-wrap items-end gap-x-2">
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        <span role="status" className="mr-auto pb-px text-xs text-ink-soft">
          {chosen.length > 0 && `${chosen.length.toLocaleString()} chosen`}
        </span>
        {missing.size > 1 && (
          <Button small onClick={() => keepOnly(chosen.filter((_, index) => !missing.has(index)))}>
            Remove {missing.size.toLocaleString()} missing
          </Button>
        )}
        {chosen.length > 0 && (
          <Button small variant="quiet" onClick={() => keepOnly([])}>
            Clear
          </Button>
        )}
      </div>
      <div className="relative">
        <FieldCombobox
          id={id}
          aria-invalid={message ? true : undefined}
          aria-describedby={message ? `${id}-error` : undefined}
          placeholder="Search, or paste a list of names"
          table={table}
          isChosen={(field) => keys.has(keyOf(field))}
          onPick={(field) => change(withToggled(chosen, field))}
          onPickAll={(fields) => change(withAdded(chosen, fields.map(chooseField)))}
          onText={(text) => change(withAdded(chosen, readPasted(text, table)))}
          onPaste={onPaste}
        />
      </div>
      {chosen.length > 0 && (
        <Chips
          chosen={chosen}
          problems={problems}
          onReplace={(index, text) => change(withReplaced(chosen, index, text, table))}
          onEmptied={focusBox}
        />
      )}
      {message && <FieldError id={`${id}-error`}>{message}</FieldError>}
    </div>
  );
}
