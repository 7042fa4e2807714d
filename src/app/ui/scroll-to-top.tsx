import { useLayoutEffect, useRef, type ReactNode } from 'react';

/** Takes its one scrolling child back to the first row whenever `listing` changes. */
export function ScrollToTop({ listing, children }: { listing: unknown; children: ReactNode }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const shown = useRef(listing);
  const isScrolled = useRef(false);
  useLayoutEffect(() => {
    // Scrolling forces a layout, which a list that is still at its top can do without.
    if (shown.current !== listing && isScrolled.current) frame.current?.firstElementChild?.scrollTo({ top: 0 });
    shown.current = listing;
  }, [listing]);
  return (
    <div
      ref={frame}
      onScrollCapture={({ target }) => (isScrolled.current = target instanceof Element && target.scrollTop > 0)}
    >
      {children}
    </div>
  );
}
