import { Search } from 'lucide-react';
import { lazy, Suspense, useEffect, useState, type ReactNode } from 'react';
import { Button } from '../ui/button.tsx';

const Palette = lazy(async () => ({ default: (await import('./palette.tsx')).Palette }));

export function PaletteButton(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== 'k' || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      // Do not open over another dialog: navigating away would abandon its work.
      const noDialogIsOpen = !document.querySelector('[role=dialog]');
      setOpen(noDialogIsOpen);
    }
    window.addEventListener('keydown', onKeyDown);
    return () => window.removeEventListener('keydown', onKeyDown);
  }, []);

  return (
    <>
      <Button
        variant="quiet"
        icon={Search}
        aria-keyshortcuts="Control+K Meta+K"
        className="px-2! lg:justify-start lg:gap-2.5"
        onClick={() => setOpen(true)}
      >
        <span className="max-lg:sr-only">Go to…</span>
        <kbd aria-hidden className="ml-auto rounded border px-1 font-sans text-xs max-lg:hidden">
          {navigator.userAgent.includes('Mac') ? '⌘K' : 'Ctrl K'}
        </kbd>
      </Button>
      <Suspense>{isOpen && <Palette onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
