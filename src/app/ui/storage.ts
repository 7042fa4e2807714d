import type * as z from 'zod';
import { parseJson } from '../../filemaker/json.ts';

export interface Stored<T> {
  read: () => T | undefined;
  /** Without a value, removes it. */
  write: (value?: T) => void;
}

/** A value in the browser's storage. The app works on without it where storage is switched off or full. */
export function stored<T>(area: 'localStorage' | 'sessionStorage', name: string, schema: z.ZodType<T>): Stored<T> {
  const key = `fm-webhooks.${name}`;
  const attempt = <R>(action: (storage: Storage) => R): R | undefined => {
    try {
      return action(window[area]);
    } catch {
      return undefined;
    }
  };
  return {
    read: () => attempt((storage) => schema.safeParse(parseJson(storage.getItem(key) ?? '')).data),
    write: (value) =>
      attempt((storage) =>
        value === undefined ? storage.removeItem(key) : storage.setItem(key, JSON.stringify(value)),
      ),
  };
}
