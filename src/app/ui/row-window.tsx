import { useVirtualizer } from '@tanstack/react-virtual';
import type { ReactNode } from 'react';

interface RowWindowProps {
  scroller: HTMLElement;
  count: number;
  rowHeight: number;
  /** Renders the rows from `first` up to, but without, `end`. */
  children: (first: number, end: number) => ReactNode;
}

/** Renders only the rows of a long table that are in view. */
export function RowWindow({ scroller, count, rowHeight, children }: RowWindowProps): ReactNode {
  const items = useVirtualizer({
    count,
    getScrollElement: () => scroller,
    estimateSize: () => rowHeight,
    overscan: 4,
    // Without an initial size, the first render has no rows.
    initialRect: { width: 0, height: scroller.clientHeight || 400 },
    initialOffset: () => scroller.scrollTop,
  }).getVirtualItems();
  const first = items[0]?.index ?? 0;
  return children(first, first + items.length);
}
