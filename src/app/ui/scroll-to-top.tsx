import { useLayoutEffect, useRef, type ReactNode } from 'react';

/** Scrolls its only child back to the top whenever `listing` changes. */
export function ScrollToTop({ listing, children }: { listing: unknown; children: ReactNode }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const shown = useRef(listing);
  const isScrolled = useRef(false);
  useLayoutEffect(() => {
    // Scrolling forces a layout, so skip it when the list is already at the top.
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
