import { useDeferredValue, useMemo, useState, type ReactNode } from 'react';
import { useController } from 'react-hook-form';
import { formatCount } from '../../../webhooks/text/format.ts';
import { searchNames } from '../../parts/schema/search.ts';
import { Labelled, SearchBox } from '../../ui/field.tsx';
import type { FormValues } from './fields/form-values.ts';

const SEARCH_FROM = 30;
/** More than the largest known file has. Thousands of options would hold up the page. */
const MOST_OPTIONS = 500;

export function TableSelect({ names, isMissing }: { names: string[] | undefined; isMissing: boolean }): ReactNode {
  const { field, fieldState } = useController<FormValues, 'table'>({
    name: 'table',
    rules: { required: 'Choose a table.' },
  });
  const [search, setSearch] = useState('');
  const query = useDeferredValue(search);
  const matching = useMemo(() => (query === '' ? (names ?? []) : searchNames(names ?? [], query)), [names, query]);
  // The options come in a render of their own, after the form's first.
  const listed = useDeferredValue(matching, []).slice(0, MOST_OPTIONS);
  const prompt = query === '' ? 'Choose a table' : `Choose from ${formatCount(matching.length)} that match`;

  return (
    <Labelled
      label="Table"
      error={fieldState.error?.message ?? (isMissing ? `The file has no table named ${field.value}.` : undefined)}
    >
      {(control) => (
        <div className="flex flex-wrap gap-2">
          {names && names.length > SEARCH_FROM && (
            <SearchBox label="Narrow the tables" value={search} onChange={setSearch} />
          )}
          <select className="control flex-1 basis-48" {...control} {...field}>
            {!listed.includes(field.value) && (
              <option value={field.value}>{field.value || (names ? prompt : 'No tables loaded yet')}</option>
            )}
            {listed.map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
            {matching.length > MOST_OPTIONS && (
              <option disabled>{formatCount(matching.length - MOST_OPTIONS)} more: narrow the list to see them</option>
            )}
          </select>
        </div>
      )}
    </Labelled>
  );
}
