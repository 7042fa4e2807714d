import { useVirtualizer } from '@tanstack/react-virtual';
import { clsx } from 'clsx';
import { Check } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { fieldTypeLabels, type Field } from '../../../filemaker/schema.ts';
import { Badge } from '../../ui/badge.tsx';

const ROW_HEIGHT = 32;

interface FieldOptionsProps {
  /** An option's id is this, a dash and its index. */
  id: string;
  fields: Field[];
  active: number;
  multiple: boolean;
  isChosen: (field: Field) => boolean;
  onPick: (index: number) => void;
}

function fieldTags(field: Field): string[] {
  return [
    field.key && 'Key',
    field.calculation && 'Calculation',
    field.summary && 'Summary',
    field.global && 'Global',
    field.repetitions !== undefined && field.repetitions > 1 && 'Repeating',
  ].filter((trait) => typeof trait === 'string');
}

export function FieldOptions({ id, fields, active, multiple, isChosen, onPick }: FieldOptionsProps): ReactNode {
  const list = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: fields.length,
    getScrollElement: () => list.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 9,
  });
  useEffect(() => virtualizer.scrollToIndex(active), [virtualizer, active, fields]);

  return (
    <div
      ref={list}
      id={id}
      role="listbox"
      aria-label="Matches"
      aria-multiselectable={multiple}
      tabIndex={-1}
      className="max-h-68 overflow-y-auto overscroll-contain"
    >
      <div className="relative" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start }) => {
          const field = fields[index];
          if (!field) return null;
          const chosen = isChosen(field);
          return (
            // oxlint-disable-next-line jsx-a11y/click-events-have-key-events -- the keys go to the combobox, which keeps the focus
            <div
              key={index}
              id={`${id}-${index}`}
              role="option"
              tabIndex={-1}
              aria-label={field.name}
              aria-describedby={`${id}-${index}-kind`}
              aria-selected={chosen}
              aria-setsize={fields.length}
              aria-posinset={index + 1}
              className={clsx(
                'absolute inset-x-0 flex h-8 cursor-pointer items-center gap-2 px-2.5',
                index === active ? 'bg-accent-tint' : 'hover:bg-muted',
              )}
              style={{ top: start }}
              onClick={() => onPick(index)}
            >
              <span
                className={clsx(
                  'grid size-4 shrink-0 place-items-center rounded-sm [&>svg]:size-3',
                  chosen ? 'bg-accent text-on-accent' : multiple && 'border border-line-strong bg-surface',
                )}
              >
                {chosen && <Check strokeWidth={3} />}
              </span>
              <span
                title={field.comment ?? field.name}
                className="flex-1 overflow-hidden font-mono text-ellipsis whitespace-pre"
              >
                {field.name}
              </span>
              <span id={`${id}-${index}-kind`} className="flex items-center gap-1.5">
                {fieldTags(field).map((trait) => (
                  <Badge key={trait}>{trait}</Badge>
                ))}
                <span title={field.edmType} className="text-xs text-ink-soft">
                  {fieldTypeLabels[field.type]}
                </span>
              </span>
            </div>
          );
        })}
      </div>
    </div>
  );
}
