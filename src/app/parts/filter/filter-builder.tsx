import { Plus } from 'lucide-react';
import { useImperativeHandle, useRef, type ReactNode, type Ref } from 'react';
import { flushSync } from 'react-dom';
import { isFinished, type Row, type Rows } from '../../../filemaker/filter/rows.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { Button } from '../../ui/button.tsx';
import { Select } from '../../ui/field.tsx';
import { BuilderRow } from './builder-row.tsx';

interface FilterBuilderProps {
  ref: Ref<{ focus: () => void }>;
  label: string;
  table: Table | undefined;
  text: string;
  /** Undefined if rows cannot express the text. */
  rows: Rows | undefined;
  onChange: (rows: Rows) => void;
  onSubmit: (() => void) | undefined;
}

const BLANK: Row = { field: '', operator: 'eq', type: 'text', value: '' };

export function FilterBuilder({
  ref,
  label,
  table,
  text,
  rows: model,
  onChange,
  onSubmit,
}: FilterBuilderProps): ReactNode {
  const group = useRef<HTMLDivElement>(null);
  const addButton = useRef<HTMLButtonElement>(null);
  useImperativeHandle(ref, () => ({ focus: () => group.current?.focus() }), []);
  const { match = 'and', rows = [] } = model ?? {};

  function add(): void {
    flushSync(() => onChange({ match, rows: [...rows, BLANK] }));
    [...(group.current?.querySelectorAll<HTMLElement>('[role=combobox]') ?? [])].at(-1)?.focus();
  }

  function remove(index: number): void {
    onChange({ match, rows: rows.toSpliced(index, 1) });
    addButton.current?.focus();
  }

  return (
    <div
      ref={group}
      role="group"
      aria-label={label}
      tabIndex={-1}
      className="@container space-y-2 rounded-md border bg-canvas p-2.5"
    >
      {!model && (
        <p>
          Rows cannot express this filter, so it stays as it is. Edit it under Text. Rows hold finished comparisons of a
          field with a value, of which all or any must match.
        </p>
      )}
      {model && rows.length === 0 && <p className="text-ink-soft">With no conditions, every record matches.</p>}
      {rows.length > 1 && (
        <Select
          label="Match"
          value={match}
          options={[
            ['and', 'Match all conditions'],
            ['or', 'Match any condition'],
          ]}
          onChange={(chosen) => onChange({ match: chosen === 'or' ? 'or' : 'and', rows })}
        />
      )}
      {rows.map((row, index) => (
        <BuilderRow
          key={index}
          number={index + 1}
          row={row}
          table={table}
          onChange={(next) => onChange({ match, rows: rows.with(index, next) })}
          onRemove={() => remove(index)}
          onSubmit={onSubmit}
        />
      ))}
      {model && (
        <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
          <Button ref={addButton} small icon={Plus} onClick={add}>
            Add condition
          </Button>
          <p role="status" className="text-xs text-warn">
            {!rows.every(isFinished) && 'Finish or remove each condition before you use this filter.'}
          </p>
        </div>
      )}
      {text.trim() !== '' && (
        <code className="block border-t pt-2 whitespace-pre-wrap wrap-anywhere text-ink-soft">{text}</code>
      )}
    </div>
  );
}
