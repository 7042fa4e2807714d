import { toFileMakerError } from '../../filemaker/errors.ts';
import { createStore } from './store.ts';

export interface Toast {
  id: number;
  title: string;
  detail?: string;
  isError?: boolean;
  action?: { label: string; run: () => void };
}

export const toasts = createStore<Toast[]>([]);
let lastId = 0;

/** For the result of a lone action. A form shows its error inline instead, never both. */
export function toast(content: Omit<Toast, 'id'>): void {
  toasts.set([...toasts.get().slice(-2), { ...content, id: ++lastId }]);
}

export function toastError(error: unknown, action?: Toast['action']): void {
  const { message, advice } = toFileMakerError(error);
  toast({ title: message, detail: advice, isError: true, action });
}
