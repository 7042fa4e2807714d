import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useController } from 'react-hook-form';
import type { Database } from '../../../../filemaker/client.ts';
import { mayListScripts, scriptNameProblem } from '../../../../filemaker/script-name.ts';
import { formatCount } from '../../../../webhooks/text/format.ts';
import { useDatabase } from '../../../data/open-database.ts';
import { wholeSchemaQuery } from '../../../data/queries.ts';
import { searchNames } from '../../../parts/schema/search.ts';
import { Button } from '../../../ui/button.tsx';
import { Labelled, SearchBox } from '../../../ui/field.tsx';
import type { FormValues } from '../fields/form-values.ts';

const SEARCH_FROM = 30;
/** Thousands of options would hold up the page. */
const MOST_OPTIONS = 500;

/** A choice from the file's scripts where the server lists them, and a typed name elsewhere. */
export function ScriptSelect({ file }: { file: Database }): ReactNode {
  const { field, fieldState } = useController<FormValues, 'to.script'>({
    name: 'to.script',
    rules: { validate: (name = '') => scriptNameProblem(name.trim()) },
  });
  const value = field.value ?? '';
  const mayList = mayListScripts(useDatabase().schema.version);
  const { data, error } = useQuery({ ...wholeSchemaQuery(file), enabled: mayList, retryOnMount: false });
  const [wantsToType, setWantsToType] = useState(false);
  const [search, setSearch] = useState('');
  const hasList = mayList && !error && data?.scripts.length !== 0;
  const matching = searchNames(data?.scripts ?? [], search);
  const listed = matching.slice(0, MOST_OPTIONS);
  const whyTyped = error
    ? `The scripts of ${file.name} could not be listed. ${error.message}`
    : 'The server lists no scripts, as is usual before version 26.';

  return (
    <Labelled
      label="Script"
      hint={hasList ? undefined : `${whyTyped} Type the name, and send a test once it is saved.`}
      error={value.trim() === '' ? fieldState.error?.message : scriptNameProblem(value.trim())}
    >
      {(control) => (
        <div className="flex flex-wrap gap-2">
          {hasList && !wantsToType && (data?.scripts.length ?? 0) > SEARCH_FROM && (
            <SearchBox label="Narrow the scripts" value={search} onChange={setSearch} />
          )}
          {hasList && !wantsToType ? (
            <select className="control flex-1 basis-40" {...control} {...field} value={value}>
              {!listed.includes(value) && (
                <option value={value}>{value || (data ? 'Choose a script' : 'Reading the list…')}</option>
              )}
              {listed.map((name, index) => (
                <option key={index} value={name}>
                  {name}
                </option>
              ))}
              {matching.length > MOST_OPTIONS && (
                <option disabled>
                  {formatCount(matching.length - MOST_OPTIONS)} more: narrow the list to see them
                </option>
              )}
            </select>
          ) : (
            <input
              className="control flex-1 basis-40 font-mono"
              spellCheck={false}
              autoCapitalize="off"
              autoComplete="off"
              {...control}
              {...field}
              value={value}
            />
          )}
          {hasList && (
            <Button onClick={() => setWantsToType(!wantsToType)}>
              {wantsToType ? 'Show the list' : 'Type the name'}
            </Button>
          )}
        </div>
      )}
    </Labelled>
  );
}
