import { useQuery } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { Controller, useFormContext, useWatch } from 'react-hook-form';
import { lintFilter } from '../../../filemaker/filter/lint.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshSchema, tableNamesQuery, tableQuery } from '../../data/queries.ts';
import { FieldPicker } from '../../parts/field-picker/field-picker.tsx';
import { FilterField } from '../../parts/filter/filter-field.tsx';
import { Button } from '../../ui/button.tsx';
import { Checkbox } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { FormCard } from './fields/form-card.tsx';
import type { FormValues } from './fields/form-values.ts';
import { TableSelect } from './table-select.tsx';

export function RecordFields({ children }: { children?: ReactNode }): ReactNode {
  const database = useDatabase();
  const { register, control } = useFormContext<FormValues>();
  const name = useWatch<FormValues, 'table'>({ name: 'table' });
  // A mirror follows the schema in any case.
  const isMirror = useWatch({ control, compute: ({ via, kind }: FormValues) => via === 'relay' && kind === 'mirror' });
  const names = useQuery(tableNamesQuery(database));
  const fields = useQuery(tableQuery(database, name));
  const table = fields.data ?? undefined;

  return (
    <FormCard
      title="What to send"
      action={
        <Button
          small
          variant="quiet"
          icon={RotateCw}
          busy={fields.isFetching}
          onClick={() => void refreshSchema(database)}
        >
          Reload fields
        </Button>
      }
    >
      <TableSelect names={names.data} isMissing={name !== '' && fields.data === null} />
      <ErrorNotice error={names.error ?? fields.error} onRetry={() => refreshSchema(database)} />
      <Controller<FormValues, 'select'>
        name="select"
        render={({ field, fieldState: { error } }) => (
          <FieldPicker table={table} value={field.value} onChange={field.onChange} error={error?.message} />
        )}
      />
      <Controller<FormValues, 'filter'>
        name="filter"
        rules={{
          validate: (filter) => lintFilter(filter, table).find(({ severity }) => severity === 'error')?.message,
        }}
        render={({ field, fieldState: { error } }) => (
          <FilterField table={table} value={field.value} onChange={field.onChange} serverError={error?.message} />
        )}
      />
      {!isMirror && (
        <Checkbox
          label="Also send schema changes"
          hint="The receiver then gets a second kind of payload when the table’s fields change."
          {...register('notifySchemaChanges')}
        />
      )}
      {children}
    </FormCard>
  );
}
