import * as Primitive from '@radix-ui/react-toast';
import { CircleAlert, CircleCheck, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button.tsx';
import { useStore } from './store.ts';
import { toasts } from './toasts.ts';

export function Toaster(): ReactNode {
  const shown = useStore(toasts);
  return (
    <Primitive.Provider>
      {shown.map(({ id, title, detail, isError, action }) => (
        <Primitive.Root
          key={id}
          duration={action || isError ? 15_000 : 5000}
          onOpenChange={() => toasts.set(toasts.get().filter((other) => other.id !== id))}
          className="card pointer-events-auto flex items-start gap-2.5 p-3 shadow-lg"
        >
          {isError ? <CircleAlert className="mt-1 text-danger" /> : <CircleCheck className="mt-1 text-ok" />}
          <div className="min-w-0 flex-1 pt-0.5 wrap-anywhere">
            <Primitive.Title className="font-medium">{title}</Primitive.Title>
            {detail && <Primitive.Description className="text-ink-soft">{detail}</Primitive.Description>}
          </div>
          {action && (
            <Primitive.Action asChild altText={action.label}>
              <Button small onClick={action.run}>
                {action.label}
              </Button>
            </Primitive.Action>
          )}
          <Primitive.Close asChild>
            <Button variant="quiet" small icon={X} aria-label="Dismiss" />
          </Primitive.Close>
        </Primitive.Root>
      ))}
      <Primitive.Viewport className="pointer-events-none fixed right-0 bottom-0 z-30 flex w-full max-w-sm flex-col gap-2 p-3" />
    </Primitive.Provider>
  );
}
