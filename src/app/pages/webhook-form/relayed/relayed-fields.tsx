import { useQuery } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import { useFormContext, useFormState, useWatch } from 'react-hook-form';
import { MAX_PARALLEL } from '../../../../webhooks/relayed/definition.ts';
import { deepSweepFields, deepSweepWarning } from '../../../../webhooks/relayed/warnings.ts';
import { useDatabase } from '../../../data/open-database.ts';
import { tableQuery } from '../../../data/queries.ts';
import { Checkbox, FieldError, TextField } from '../../../ui/field.tsx';
import { useDebounced } from '../../../ui/hooks.ts';
import { Notice } from '../../../ui/notice.tsx';
import { ChoiceCards } from '../fields/choice-cards.tsx';
import { FormCard } from '../fields/form-card.tsx';
import type { FormValues } from '../fields/form-values.ts';
import { destinationKinds, kindOf } from './destination-kinds.ts';

const SHAPES = [
  { id: 'events', label: 'The relay’s events', description: 'Says whether a record was created, updated or deleted.' },
  {
    id: 'filemaker',
    label: 'FileMaker’s shape',
    description: 'For a receiver built for direct webhooks. Sends no deletions.',
  },
];

function parallelProblem(text: string): string | undefined {
  const isSound = /^\s*\d+\s*$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_PARALLEL;
  return isSound || text.trim() === '' ? undefined : `Use a whole number from 1 to ${MAX_PARALLEL}, or leave it empty.`;
}

function minutesProblem(text: string): string | undefined {
  const isSound = /^\s*\d{0,7}\.?\d*\s*$/.test(text) && Math.round(Number(text) * 60) >= 1;
  return isSound || text.trim() === '' ? undefined : 'Use a number of minutes above 0, or leave it empty.';
}

/** The relay's own choices among "What to send". */
export function RelayedRecordFields(): ReactNode {
  const { register } = useFormContext<FormValues>();
  const { errors } = useFormState<FormValues>();
  const [name, select, typedFilter, minutes] = useWatch<FormValues, ['table', 'select', 'filter', 'deepSweepMinutes']>({
    name: ['table', 'select', 'filter', 'deepSweepMinutes'],
  });
  const table = useQuery(tableQuery(useDatabase(), name)).data;
  const filter = useDebounced(typedFilter);
  const fields = useMemo(() => (table ? deepSweepFields({ select, filter }, table) : []), [table, select, filter]);
  const { alwaysFills } = kindOf(useWatch<FormValues, 'kind'>({ name: 'kind' }));
  const hasTimer = Number(minutes) > 0;
  const warning = deepSweepWarning(fields, hasTimer);
  return (
    <>
      {!alwaysFills && (
        <Checkbox
          label="Also send the records that exist now"
          hint="Otherwise the receiver hears only of later changes."
          {...register('sendExisting')}
        />
      )}
      {warning && (
        <Notice tone={hasTimer ? 'info' : 'warn'} title="Some values change unannounced">
          {warning}
        </Notice>
      )}
      <TextField
        label="Minutes between deep sweeps"
        inputMode="decimal"
        placeholder="Never"
        className="max-w-32"
        hint="A deep sweep reads every record, which is work for FileMaker."
        error={errors.deepSweepMinutes?.message}
        {...register('deepSweepMinutes', { validate: minutesProblem })}
      />
    </>
  );
}

export function RelayedReceiverFields(): ReactNode {
  const { register } = useFormContext<FormValues>();
  const { errors } = useFormState<FormValues>();
  const { id, Fields, takesShape, defaultParallel, alwaysFills } = kindOf(
    useWatch<FormValues, 'kind'>({ name: 'kind' }),
  );
  return (
    <FormCard title="Where to send it">
      <ChoiceCards name="kind" legend="Destination" choices={destinationKinds} />
      <Fields key={id} />
      {errors.root?.to && <FieldError>{errors.root.to.message}</FieldError>}
      {takesShape && <ChoiceCards name="shape" legend="Payload" choices={SHAPES} />}
      {!alwaysFills && (
        <TextField
          label="Records in parallel"
          inputMode="numeric"
          placeholder={String(defaultParallel)}
          className="max-w-32"
          hint="The events of one record always keep their order."
          error={errors.parallel?.message}
          {...register('parallel', { validate: parallelProblem })}
        />
      )}
      <TextField label="Name" hint="Optional." maxLength={200} {...register('name')} />
    </FormCard>
  );
}
