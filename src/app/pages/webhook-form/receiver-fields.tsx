import type { ReactNode } from 'react';
import { useFormContext } from 'react-hook-form';
import { TextField } from '../../ui/field.tsx';
import { FormCard } from './fields/form-card.tsx';
import type { FormValues } from './fields/form-values.ts';
import { HeaderFields } from './fields/header-fields.tsx';
import { UrlField } from './fields/url-field.tsx';
import { OttoPreset } from './otto-preset.tsx';

export function ReceiverFields(): ReactNode {
  const { register } = useFormContext<FormValues>();
  return (
    <FormCard title="Where to send it">
      <div className="space-y-2">
        <UrlField />
        <OttoPreset />
      </div>
      <TextField
        label="Name"
        hint="Optional. Kept in the webhook’s own headers, so everyone who manages this file sees it."
        maxLength={200}
        {...register('name')}
      />
      <HeaderFields />
    </FormCard>
  );
}
