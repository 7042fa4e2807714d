import { clsx } from 'clsx';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import type { RowRange } from './row-window.tsx';

export interface Column<Row> {
  header: string;
  /** Shown in place of the header's text, such as a sort button or a checkbox. */
  headerContent?: ReactNode;
  cell: (row: Row) => ReactNode;
  /** Classes for the whole column: a width such as `w-24`, `text-right`, or `max-md:hidden`. Those without a width share the rest. */
  className?: string;
  sort?: 'ascending' | 'descending' | undefined;
}

interface DataTableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  rowKey: (row: Row, index: number) => string | number;
  /** Every row has this height, in pixels. */
  rowHeight?: number;
  /** Below this width, in pixels, the table scrolls sideways. */
  minWidth?: number;
  /** A class that limits the height. */
  maxHeight?: string;
}

/** Short tables are rendered whole, so that the browser's own search finds everything in them. */
const VIRTUAL_FROM = 40;
/** Enough to fill the screen while the code for long tables loads. It is kept out of the first load for its size. */
const FIRST_ROWS: RowRange = { first: 0, end: 24 };
const RowWindow = lazy(async () => ({ default: (await import('./row-window.tsx')).RowWindow }));

export function DataTable<Row>({
  label,
  columns,
  rows,
  rowKey,
  rowHeight = 38,
  minWidth,
  maxHeight = 'max-h-[72vh]',
}: DataTableProps<Row>): ReactNode {
  const [scroller, setScroller] = useState<HTMLElement | null>(null);
  const [inView, setInView] = useState(FIRST_ROWS);
  const isVirtual = rows.length > VIRTUAL_FROM;
  // When the list has just become shorter, the range may lie past its end.
  const first = isVirtual ? Math.min(inView.first, rows.length) : 0;
  const end = isVirtual ? inView.end : rows.length;
  const spacer = (count: number): ReactNode => count > 0 && <tr aria-hidden style={{ height: count * rowHeight }} />;

  return (
    <div
      ref={setScroller}
      tabIndex={0}
      role="group"
      aria-label={label}
      className={clsx('card relative overflow-auto [overflow-anchor:none]', maxHeight)}
    >
      <table
        aria-label={label}
        aria-rowcount={rows.length + 1}
        className="w-full table-fixed border-separate border-spacing-0"
        style={{ minWidth }}
      >
        <thead className="sticky top-0 z-10">
          <tr aria-rowindex={1}>
            {columns.map(({ header, headerContent, className, sort }) => (
              <th
                key={header}
                scope="col"
                aria-sort={sort}
                className={clsx(
                  'h-8.5 truncate border-b bg-canvas px-3 text-xs font-medium text-ink-soft',
                  !className?.includes('text-right') && 'text-left',
                  className,
                )}
              >
                {headerContent ?? header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {spacer(first)}
          {rows.slice(first, end).map((row, offset) => (
            <tr
              key={rowKey(row, first + offset)}
              aria-rowindex={first + offset + 2}
              style={{ height: rowHeight }}
              className="hover:bg-canvas last:*:border-b-0"
            >
              {columns.map(({ header, cell, className }) => (
                <td key={header} className={clsx('truncate border-b px-3 tabular-nums', className)}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
          {spacer(rows.length - end)}
        </tbody>
      </table>
      <Suspense>
        {isVirtual && scroller && (
          <RowWindow scroller={scroller} count={rows.length} rowHeight={rowHeight} onChange={setInView} />
        )}
      </Suspense>
    </div>
  );
}

/** A column of checkboxes. Its header selects or deselects all of `keys`, and other rows have no checkbox. */
export function selectionColumn<Row, Key>(options: {
  keys: readonly Key[];
  keyOf: (row: Row) => Key;
  nameOf: (row: Row) => string;
  selected: ReadonlySet<Key>;
  onChange: (selected: Set<Key>) => void;
}): Column<Row> {
  const { keys, keyOf, nameOf, selected, onChange } = options;
  const box = (label: string, own: readonly Key[]): ReactNode => (
    <input
      type="checkbox"
      aria-label={label}
      className="block size-4 accent-accent"
      checked={own.length > 0 && own.every((key) => selected.has(key))}
      onChange={({ target }) =>
        onChange(new Set(target.checked ? [...selected, ...own] : [...selected].filter((key) => !own.includes(key))))
      }
    />
  );
  return {
    header: 'Selected',
    headerContent: (
      <>
        <span className="sr-only">Selected</span>
        {box('Select all', keys)}
      </>
    ),
    className: 'w-10',
    cell: (row) => keys.includes(keyOf(row)) && box(`Select ${nameOf(row)}`, [keyOf(row)]),
  };
}
