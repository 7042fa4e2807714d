import { useMemo } from 'react';
import { useSearchParams } from 'react-router';
import { findField, type Table } from '../../../filemaker/schema.ts';
import type { Sort } from '../../parts/records/read-records.ts';
import { currentParams } from '../../ui/hooks.ts';

export const PAGE_SIZES = [25, 50, 100] as const;

type ListParameter = 'filter' | 'sort' | 'order' | 'page' | 'size' | 'columns';
type RecordParameter = 'row' | 'q' | 'calculations' | 'fields';
type Changes = Partial<Record<ListParameter | RecordParameter, string | number>>;

/** The records page's state, read from the URL. An invalid value is ignored. */
export interface View {
  filter: string;
  sort: Sort | undefined;
  page: number;
  size: number;
  /** Which page of columns is shown. */
  columns: number;
  row: string | null;
  /** The query of this view with some changes; an empty value removes its parameter. */
  link: (changes: Changes) => string;
  change: (changes: Changes) => void;
}

function withChanges(params: URLSearchParams, changes: Changes): string {
  const next = new URLSearchParams(params);
  for (const [name, value] of Object.entries(changes)) {
    if (value === '' || value === 1) next.delete(name);
    else next.set(name, String(value));
  }
  return `?${next.toString()}`;
}

export function useView(table: Table): View {
  const [params, setParams] = useSearchParams();
  return useMemo(() => {
    const position = (name: string): number => Number(/^[1-9]\d{0,8}$/.exec(params.get(name) ?? '')?.[0] ?? 1);
    const sorted = findField(table, params.get('sort') ?? '');
    return {
      filter: params.get('filter')?.trim() ?? '',
      sort: sorted && { name: sorted.name, descending: params.get('order') === 'desc' },
      page: position('page'),
      size: PAGE_SIZES.find((size) => size === position('size')) ?? PAGE_SIZES[0],
      columns: position('columns'),
      row: params.get('row'),
      link: (changes) => withChanges(params, changes),
      change: (changes) => setParams(withChanges(currentParams(), changes), { preventScrollReset: true }),
    };
  }, [params, setParams, table]);
}
