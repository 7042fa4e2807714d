import { useState, type ReactNode } from 'react';
import { useFormContext, useFormState } from 'react-hook-form';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { hidesOptions } from '../../../webhooks/definition/options.ts';
import { Checkbox, TextField } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';
import type { FormValues } from './fields/form-values.ts';

export function AdvancedFields({ original }: { original: Webhook | undefined }): ReactNode {
  const { register, getValues } = useFormContext<FormValues>();
  const error = useFormState<FormValues>().errors.maxFailedAttempts?.message;
  const [isOpen, setOpen] = useState(() => getValues(['maxFailedAttempts', 'fieldIds', 'numbersAsText']).some(Boolean));
  return (
    <details
      className="card"
      open={isOpen || error !== undefined}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary className="cursor-pointer rounded-lg px-4 py-2.5 font-semibold">Advanced</summary>
      <div className="space-y-4 border-t p-4">
        {original && hidesOptions(original) && (
          <Notice tone="info" title="This server does not report these options.">
            If the webhook had any, set them again.
          </Notice>
        )}
        <TextField
          label="Most failed attempts"
          inputMode="numeric"
          placeholder="No limit"
          className="max-w-32"
          hint="Without a limit FileMaker retries for ever. With one, a change may be given up without a trace. On version 22 only FileMaker Cloud honours it."
          error={error}
          {...register('maxFailedAttempts', {
            pattern: { value: /^\s*\d{0,9}\s*$/, message: 'Use a whole number, or leave it empty.' },
          })}
        />
        <Checkbox
          label="Key the payload by field id"
          hint="Renaming a field then does not change the payload."
          {...register('fieldIds')}
        />
        <Checkbox
          label="Send numbers as text"
          hint="Keeps every digit of a long number for receivers that would round it."
          {...register('numbersAsText')}
        />
      </div>
    </details>
  );
}
