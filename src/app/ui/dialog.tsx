import * as Primitive from '@radix-ui/react-dialog';
import { clsx } from 'clsx';
import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button } from './button.tsx';

interface DialogProps {
  title: string;
  description?: ReactNode;
  onClose: () => void;
  /** Keeps the dialog open while work that must not be abandoned is under way. */
  locked?: boolean;
  wide?: boolean;
  footer?: ReactNode;
  children?: ReactNode;
}

/** Open for as long as it is rendered. An element with `data-autofocus` takes the focus. */
export function Dialog({ title, description, onClose, locked, wide, footer, children }: DialogProps): ReactNode {
  const [opener] = useState(() => document.activeElement);
  return (
    <Primitive.Root open onOpenChange={() => !locked && onClose()}>
      <Primitive.Portal>
        {/* Radix's own overlay injects a style element, which the Content-Security-Policy forbids. */}
        <div className="fixed inset-0 z-40 flex items-start justify-center bg-scrim p-3 sm:px-6 sm:py-[8vh]">
          <Primitive.Content
            {...(description === undefined && { 'aria-describedby': undefined })}
            className={clsx(
              'card flex max-h-full w-full flex-col shadow-2xl outline-none',
              wide ? 'max-w-4xl' : 'max-w-xl',
            )}
            onInteractOutside={(event) => event.preventDefault()}
            onOpenAutoFocus={(event) => {
              const wanted =
                event.target instanceof HTMLElement
                  ? event.target.querySelector<HTMLElement>('[data-autofocus]')
                  : null;
              if (wanted) event.preventDefault();
              wanted?.focus();
            }}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              // A dialog's work often removes the button that opened it, such as Repair.
              const isThere = opener instanceof HTMLElement && opener.isConnected && opener !== document.body;
              if (isThere) opener.focus();
              else if (document.activeElement === document.body)
                document.querySelector('main')?.focus({ preventScroll: true });
            }}
          >
            <div className="flex items-start justify-between gap-4 px-5 pt-4 pb-3">
              <div className="min-w-0 wrap-anywhere">
                <Primitive.Title className="text-base/7 font-semibold">{title}</Primitive.Title>
                {description !== undefined && (
                  <Primitive.Description className="text-ink-soft">{description}</Primitive.Description>
                )}
              </div>
              <Button
                variant="quiet"
                small
                icon={X}
                aria-label="Close"
                disabledReason={locked && 'Wait for this step to end'}
                onClick={onClose}
              />
            </div>
            {children && (
              <div className="min-h-0 space-y-4 overflow-y-auto overscroll-contain px-5 pt-1 pb-5">{children}</div>
            )}
            {footer && (
              <div className="flex flex-wrap justify-end gap-2 rounded-b-lg border-t bg-canvas px-5 py-3 max-sm:*:grow">
                {footer}
              </div>
            )}
          </Primitive.Content>
        </div>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

/** A ref that focuses its element. Use it in a dialog's later step, where the focused button has been removed. */
export function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}
