import * as Primitive from '@radix-ui/react-toast';
import { CircleAlert, CircleCheck, Download, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Button } from './button.tsx';
import { useStore } from './store.ts';
import { toasts, type Toast } from './toasts.ts';

const prevent = (event: Event): void => event.preventDefault();

function ToastCard({ id, title, detail, isError, action, save }: Toast): ReactNode {
  const [isSaved, setSaved] = useState(false);
  const isOnlyCopy = save !== undefined && !isSaved;
  useEffect(() => {
    const listening = new AbortController();
    if (isOnlyCopy) addEventListener('beforeunload', prevent, { signal: listening.signal });
    return () => listening.abort();
  }, [isOnlyCopy]);
  const remove = (): void => toasts.set(toasts.get().filter((other) => other.id !== id));
  const actionButton = action && (
    <Primitive.Action asChild altText={action.label}>
      <Button
        small
        onClick={() => {
          remove();
          action.run();
        }}
      >
        {action.label}
      </Button>
    </Primitive.Action>
  );
  return (
    <Primitive.Root
      open
      duration={save ? Infinity : action || isError ? 15_000 : 5000}
      // Escape or a swipe may be accidental, so neither dismisses a toast that holds the only copy of something.
      onOpenChange={isOnlyCopy ? undefined : remove}
      className="card pointer-events-auto flex items-start gap-2.5 p-3 shadow-lg"
    >
      {isError ? <CircleAlert className="mt-1 text-danger" /> : <CircleCheck className="mt-1 text-ok" />}
      <div className="min-w-0 flex-1 pt-0.5 wrap-anywhere">
        <Primitive.Title className="font-medium">{title}</Primitive.Title>
        {detail && (
          <Primitive.Description className="whitespace-pre-line text-ink-soft">{detail}</Primitive.Description>
        )}
        {save && (
          <div className="mt-2 flex flex-wrap gap-2">
            <Button
              small
              variant="primary"
              icon={Download}
              onClick={() => {
                save();
                setSaved(true);
              }}
            >
              Download
            </Button>
            {actionButton}
          </div>
        )}
      </div>
      {!save && actionButton}
      <Primitive.Close asChild>
        <Button variant="quiet" small icon={X} aria-label="Dismiss" onClick={remove} />
      </Primitive.Close>
    </Primitive.Root>
  );
}

export function Toaster(): ReactNode {
  const shown = useStore(toasts);
  return (
    <Primitive.Provider>
      {shown.map((toast) => (
        <ToastCard key={toast.id} {...toast} />
      ))}
      <Primitive.Viewport className="pointer-events-none fixed right-0 bottom-0 z-30 flex w-full max-w-sm flex-col gap-2 p-3" />
    </Primitive.Provider>
  );
}
