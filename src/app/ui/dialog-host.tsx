import { useEffect, type ComponentType, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { createStore, useStore } from './store.ts';
import { toastError } from './toasts.ts';

const shown = createStore<ReactNode>(null);
const close = (): void => shown.set(null);

/**
 * Loads a dialog and opens it over the open file's screens. It stays open even if a poll removes the button that
 * opened it. For example, a repair deletes the webhook that it was started from.
 */
export function showDialog<Props extends object>(
  load: () => Promise<ComponentType<NoInfer<Props> & { onClose: () => void }>>,
  props: Props,
): void {
  load().then((Loaded) => shown.set(<Loaded {...props} onClose={close} />), toastError);
}

export function DialogHost(): ReactNode {
  const { pathname } = useLocation();
  useEffect(() => (pathname === '' ? undefined : close), [pathname]);
  return useStore(shown);
}

export function useIsDialogOpen(): boolean {
  return useStore(shown) !== null;
}
