import { toFileMakerError } from '../../filemaker/errors.ts';
import { createStore } from './store.ts';

export interface Toast {
  id: number;
  title: string;
  detail?: string;
  isError?: boolean;
  action?: { label: string; run: () => void };
  /** Downloads something of which the toast holds the only copy. Such a toast stays until it is dismissed. */
  save?: () => void;
}

export const toasts = createStore<Toast[]>([]);
let lastId = 0;

/** For the result of an action outside a form. A form shows its error inline, and no toast. */
export function toast(content: Omit<Toast, 'id'>): void {
  const kept = toasts.get().filter(({ save }, index, all) => save !== undefined || index >= all.length - 2);
  toasts.set([...kept, { ...content, id: ++lastId }]);
}

export function toastError(error: unknown): void {
  const { message, advice } = toFileMakerError(error);
  toast({ title: message, detail: advice, isError: true });
}
