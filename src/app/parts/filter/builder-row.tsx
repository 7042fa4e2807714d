import { clsx } from 'clsx';
import { X } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';
import {
  literalOf,
  operatorsFor,
  takesValue,
  withField,
  type Row,
  type RowOperator,
} from '../../../filemaker/filter/rows.ts';
import { findField, type FieldType, type Table } from '../../../filemaker/schema.ts';
import { FieldCombobox } from '../field-picker/field-combobox.tsx';
import { Button } from '../../ui/button.tsx';
import { FieldError, Select } from '../../ui/field.tsx';

const LABELS: Record<RowOperator, string> = {
  eq: 'is',
  ne: 'is not',
  gt: 'is greater than',
  ge: 'is at least',
  lt: 'is less than',
  le: 'is at most',
  contains: 'contains',
  lacks: 'does not contain',
  startswith: 'starts with',
  endswith: 'ends with',
  empty: 'is empty',
  filled: 'is not empty',
  null: 'is empty',
  'not-null': 'is not empty',
};
const TIME_LABELS = { gt: 'is after', ge: 'is on or after', lt: 'is before', le: 'is on or before' };
const TEXT_LABELS = { null: 'is null', 'not-null': 'is not null' };

function labelsFor(type: FieldType): Record<RowOperator, string> {
  return { ...LABELS, ...(/date|time/.test(type) && TIME_LABELS), ...(/text|unknown/.test(type) && TEXT_LABELS) };
}

interface BuilderRowProps {
  number: number;
  row: Row;
  table: Table | undefined;
  onChange: (row: Row) => void;
  onRemove: () => void;
  onSubmit: (() => void) | undefined;
}

export function BuilderRow({ number, row, table, onChange, onRemove, onSubmit }: BuilderRowProps): ReactNode {
  const errorId = useId();
  const field = table && findField(table, row.field);
  const type = field && field.type !== 'unknown' ? field.type : row.type;
  const operators = [...new Set([...operatorsFor(type), row.operator])];
  const labels = labelsFor(type);
  const invalid = takesValue(row.operator) && row.value !== '' && literalOf(row) === undefined;

  return (
    <div className="@max-xl:border-b @max-xl:pb-2">
      <div className="relative grid grid-cols-[1fr_1fr_auto] gap-1.5 @xl:grid-cols-[1fr_9.5rem_14.5rem_auto]">
        <div className="col-span-2 min-w-0 @xl:col-span-1">
          <FieldCombobox
            aria-label={`Field ${number}`}
            placeholder="Field"
            table={table}
            shown={field?.name ?? row.field}
            isChosen={(other) => other === field}
            onPick={(picked) => onChange(withField(row, picked.name, picked.type))}
            onText={table ? undefined : (name) => onChange({ ...row, field: name })}
          />
        </div>
        <Select
          label={`Operator ${number}`}
          className="row-start-2 w-full @xl:row-start-auto"
          value={row.operator}
          options={operators.map((operator) => [operator, labels[operator]])}
          onChange={(chosen) => {
            const operator = operators.find((known) => known === chosen) ?? row.operator;
            onChange(withField({ ...row, operator }, row.field, type));
          }}
        />
        {takesValue(row.operator) && (
          <input
            aria-label={`Value ${number}`}
            aria-invalid={invalid || undefined}
            aria-describedby={invalid ? errorId : undefined}
            className={clsx(
              'control font-mono @xl:col-span-1 @xl:row-start-auto',
              row.type === 'timestamp'
                ? 'col-span-3 row-start-3 @md:col-span-2 @md:row-start-2'
                : 'col-span-2 row-start-2',
            )}
            autoComplete="off"
            {...typedInput(row, (value) => onChange({ ...row, value }))}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
              event.preventDefault();
              onSubmit?.();
            }}
          />
        )}
        <Button
          variant="quiet"
          icon={X}
          className="-col-start-2 row-start-1"
          aria-label={`Remove condition ${number}`}
          onClick={onRemove}
        />
      </div>
      {invalid && (
        <FieldError id={errorId}>
          Enter a {row.type === 'number' ? 'number such as 1500 or 12.5' : `whole ${row.type}`}.
        </FieldError>
      )}
    </div>
  );
}

function typedInput({ type, value }: Row, set: (value: string) => void): ComponentProps<'input'> {
  const plain: ComponentProps<'input'> = { value, onChange: (event) => set(event.target.value) };
  if (type === 'date') return { ...plain, type: 'date', max: '9999-12-31' };
  if (type === 'time') return { ...plain, type: 'time', step: 1 };
  // The browser's picker has no place for an offset, so a timestamp with one is edited as text.
  if (type === 'timestamp' && /^$|^[\d-]+T[\d:]+Z$/.test(value)) {
    return {
      type: 'datetime-local',
      step: 1,
      max: '9999-12-31T23:59',
      value: value.slice(0, -1),
      onChange: ({ target }) => set(target.value && `${target.value}${target.value.length === 16 ? ':00' : ''}Z`),
    };
  }
  return { ...plain, placeholder: type === 'number' ? 'Number' : 'Text', spellCheck: false };
}
