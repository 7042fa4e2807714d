import * as z from 'zod';
import { stored } from '../ui/storage.ts';
import { createStore } from '../ui/store.ts';

const saved = stored('localStorage', 'notifications', z.object({ version: z.literal(1), on: z.boolean() }));

export const areNotificationsOffered = (): boolean => 'Notification' in window && isSecureContext;

/** Whether this tab shows desktop notifications. */
export const isNotifying = createStore(
  saved.read()?.on === true && areNotificationsOffered() && Notification.permission === 'granted',
);

export function setNotifying(on: boolean): void {
  isNotifying.set(on);
  saved.write({ version: 1, on });
}
