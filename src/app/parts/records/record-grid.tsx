import { clsx } from 'clsx';
import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { cellText } from '../../../filemaker/json.ts';
import { fieldTypeLabels } from '../../../filemaker/schema.ts';
import { ScrollToTop } from '../../ui/scroll-to-top.tsx';
import { DataTable, type Column } from '../../ui/data-table.tsx';
import { CELL_CHARACTERS, CellValue } from './cell-value.tsx';
import { cellOf, type RecordColumn } from './columns.ts';
import { ContainerButton } from './container-button.tsx';
import type { RecordPage } from './queries.ts';
import type { GridRow, Sort } from './read-records.ts';

interface RecordGridProps {
  table: string;
  page: RecordPage;
  /** The rows are the previous ones, and others are on their way. */
  isStale: boolean;
  sort: Sort | undefined;
  onSort: (sort: Sort | undefined) => void;
  rowIdCell?: (rowId: number) => ReactNode;
  /** A column of checkboxes before ROWID. It also makes the grid compact. */
  selection?: Column<GridRow>;
}

/** Tailwind needs each class spelt out. */
const WIDTHS = [
  { characters: 8, pixels: 96, className: 'w-24' },
  { characters: 12, pixels: 128, className: 'w-32' },
  { characters: 16, pixels: 160, className: 'w-40' },
  { characters: 22, pixels: 208, className: 'w-52' },
  { characters: 30, pixels: 272, className: 'w-68' },
];
const WIDEST = { characters: CELL_CHARACTERS, pixels: 352, className: 'w-88' };

export function RecordGrid({ table, page, isStale, sort, onSort, rowIdCell, selection }: RecordGridProps): ReactNode {
  const { rows } = page;

  /** Ascending, then descending, then as the server lists them. */
  function sortable(name: string, hint: string): Pick<Column<GridRow>, 'headerContent' | 'sort'> {
    const own = sort?.name === name ? sort : undefined;
    const Arrow = own?.descending ? ArrowDown : ArrowUp;
    return {
      sort: own && (own.descending ? 'descending' : 'ascending'),
      headerContent: (
        <button
          type="button"
          title={`Sort by ${name} (${hint})`}
          className={clsx(
            'inline-flex h-6 max-w-full cursor-pointer items-center gap-1 hover:text-ink',
            own && 'text-ink',
          )}
          onClick={() => onSort(own?.descending ? undefined : { name, descending: own !== undefined })}
        >
          <span className="truncate">{name}</span>
          {own && <Arrow className="size-3!" />}
        </button>
      ),
    };
  }

  function fieldColumn(column: RecordColumn): Column<GridRow> & { pixels: number } {
    const { label, field, repetition } = column;
    const longest = rows.reduce(
      (most, { values }) => Math.max(most, cellText(cellOf(values, column)).length),
      label.length,
    );
    const { pixels, className } = WIDTHS.find(({ characters }) => longest <= characters) ?? WIDEST;
    const isContainer = field.type === 'container';
    return {
      header: label,
      pixels,
      className: clsx(className, field.type === 'number' && 'text-right'),
      ...(!isContainer && !field.summary && !repetition && sortable(field.name, fieldTypeLabels[field.type])),
      cell: ({ rowId, values }) =>
        isContainer ? (
          <ContainerButton table={table} rowId={rowId} column={column} />
        ) : (
          <CellValue cell={cellOf(values, column)} name={`${label} of record ${rowId}`} />
        ),
    };
  }

  const fields = page.columns.map(fieldColumn);
  const rowIds: Column<GridRow> = {
    header: 'ROWID',
    className: 'w-24',
    ...sortable('ROWID', 'the order of creation'),
    cell: ({ rowId }) => <code>{rowIdCell?.(rowId) ?? rowId}</code>,
  };
  return (
    <div aria-busy={isStale} className="relative">
      <ScrollToTop listing={rows[0]?.rowId}>
        <DataTable
          label="Records"
          // Headers are also React keys. The empty one cannot clash with a field's name.
          columns={[...(selection ? [{ ...selection, header: '' }] : []), rowIds, ...fields]}
          rows={rows}
          rowKey={({ rowId }) => rowId}
          rowHeight={selection ? 32 : 36}
          minWidth={fields.reduce((sum, { pixels }) => sum + pixels, selection ? 136 : 96)}
          maxHeight={selection ? 'max-h-none' : 'max-h-[max(20rem,100vh-27rem)]'}
        />
      </ScrollToTop>
      {isStale && <div className="absolute inset-x-2 top-0 z-20 h-0.5 bg-accent motion-safe:animate-pulse" />}
    </div>
  );
}
