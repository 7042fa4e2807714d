import { keepPreviousData, skipToken, useQuery } from '@tanstack/react-query';
import { SearchX } from 'lucide-react';
import { memo, useDeferredValue, useMemo, useState } from 'react';
import { isRefusal, toFileMakerError } from '../../../filemaker/errors.ts';
import { counted, formatCount, someOf } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { wholeSchemaQuery } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Progress } from '../../ui/progress.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { HitList } from './hit-list.tsx';
import { MAX_FIELD_HITS, readTablesSingly, searchAllFields, searchNames, type Hit } from '../../parts/schema/search.ts';

/** All tables, or with a query the tables and fields that match. The first query fetches the whole schema. */
export const SearchResults = memo(function SearchResults({ names, query }: { names: string[]; query: string }) {
  const database = useDatabase();
  const isSearch = query !== '';
  const whole = useQuery({ ...wholeSchemaQuery(database), enabled: ({ state }) => isSearch && !state.error });
  const [done, setDone] = useState<number>();
  const singly = useQuery({
    queryKey: [database.name, 'schema', 'singly'],
    queryFn: ({ signal }) => readTablesSingly(database, setDone, signal),
    enabled: done !== undefined,
    staleTime: Infinity,
    structuralSharing: false,
  });
  const source = whole.data ? whole : singly;
  const tables = source.data?.tables;
  const found = useQuery({
    queryKey: [database.name, 'search', source.dataUpdatedAt, query],
    queryFn: tables && isSearch ? ({ signal }) => searchAllFields(tables, query, signal) : skipToken,
    placeholderData: keepPreviousData,
    structuralSharing: false,
    gcTime: 0,
  });
  const fields = isSearch ? found.data : undefined;
  const matching = useMemo(() => (query === '' ? names : searchNames(names, query)), [names, query]);
  const hits = useDeferredValue(
    useMemo(() => matching.map((table): Hit => ({ table })).concat(fields?.hits ?? []), [matching, fields]),
  );
  const error = isSearch && !singly.data && !singly.isFetching && (singly.error ?? whole.error);
  const isPending = isSearch && !error && (!fields || found.isPlaceholderData);

  return (
    <>
      <p role="status" className="text-ink-soft sm:text-right">
        {counted(matching.length, 'table')}
        {fields ? `, ${counted(fields.total, 'field')}` : isPending && ', reading the fields…'}
        {fields && fields.total > MAX_FIELD_HITS && ` (the first ${formatCount(MAX_FIELD_HITS)} are listed)`}
      </p>
      <div className="col-span-full space-y-3">
        {isRefusal(error) ? (
          <Notice
            tone="warn"
            title="Fields were not searched: the server cannot describe the whole file at once."
            quote={error.detail}
            actions={
              <Button small onClick={() => setDone(0)}>
                Read table by table
              </Button>
            }
          >
            Before version 26, a value list that is based on a field can cause this. Reading table by table takes{' '}
            {counted(names.length, 'request')}.
          </Notice>
        ) : (
          <ErrorNotice
            error={
              error && toFileMakerError(error).withMessage({ message: `Fields were not searched. ${error.message}` })
            }
            onRetry={singly.error ? singly.refetch : whole.refetch}
          />
        )}
        {singly.isFetching && <Progress label="Tables read" value={done ?? 0} max={names.length} />}
        {isSearch && !whole.data && singly.data && singly.data.refused.length > 0 && (
          <Notice
            tone="warn"
            title={`Not searched, since the server cannot describe them: ${someOf(singly.data.refused)}`}
          />
        )}
        {hits.length > 0 ? (
          <HitList hits={hits} tables={tables} />
        ) : isPending ? (
          <Loading label="Searching the fields" />
        ) : (
          <Empty icon={SearchX} title={error ? 'No table matches' : 'No table or field matches'} />
        )}
      </div>
    </>
  );
});
