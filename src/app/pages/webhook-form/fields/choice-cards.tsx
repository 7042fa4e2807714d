import { clsx } from 'clsx';
import { useId, type ReactNode } from 'react';
import { useFormContext } from 'react-hook-form';
import type { FormValues } from './form-values.ts';

interface ChoiceCardsProps {
  name: 'via' | 'kind' | 'shape';
  legend: string;
  isLegendHidden?: boolean;
  choices: readonly { id: string; label: string; description: string }[];
}

/** Radio buttons side by side, each with a sentence that says what it means. */
export function ChoiceCards({ name, legend, isLegendHidden, choices }: ChoiceCardsProps): ReactNode {
  const { register, clearErrors } = useFormContext<FormValues>();
  const prefix = useId();
  return (
    <fieldset className="min-w-0">
      <legend className={clsx('mb-1.5 font-medium', isLegendHidden && 'sr-only')}>{legend}</legend>
      <div className="grid gap-2 sm:auto-cols-fr sm:grid-flow-col">
        {choices.map(({ id, label, description }) => (
          <label
            key={id}
            className="grid cursor-pointer grid-cols-[auto_1fr] content-start gap-x-2 rounded-md border border-line-strong bg-surface px-3 py-2 has-checked:border-accent has-checked:bg-accent-tint"
          >
            <input
              type="radio"
              value={id}
              aria-label={label}
              aria-describedby={`${prefix}-${id}`}
              className="row-span-2 mt-0.5 size-4 accent-accent"
              // The errors may belong to fields that this choice takes off the screen.
              {...register(name, { onChange: () => clearErrors() })}
            />
            <span className="font-medium">{label}</span>
            <span id={`${prefix}-${id}`} className="text-xs text-ink-soft">
              {description}
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}
