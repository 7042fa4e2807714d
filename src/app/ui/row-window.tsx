import { useVirtualizer } from '@tanstack/react-virtual';
import { useLayoutEffect } from 'react';

/** The rows from `first` up to, but without, `end`. */
export interface RowRange {
  first: number;
  end: number;
}

interface RowWindowProps {
  scroller: HTMLElement;
  count: number;
  rowHeight: number;
  onChange: (inView: RowRange) => void;
}

/**
 * Reports which rows of a long table are in view. This code arrives after the table is shown, so it neither renders
 * the rows nor scrolls: either would undo what the user has done meanwhile.
 */
export function RowWindow({ scroller, count, rowHeight, onChange }: RowWindowProps): null {
  const items = useVirtualizer({
    count,
    getScrollElement: () => scroller,
    estimateSize: () => rowHeight,
    overscan: 4,
    // Without an initial size, the first render has no rows.
    initialRect: { width: 0, height: scroller.clientHeight || 400 },
    scrollToFn: () => {},
  }).getVirtualItems();
  const first = items[0]?.index ?? 0;
  const end = first + items.length;
  useLayoutEffect(() => onChange({ first, end }), [onChange, first, end]);
  return null;
}
