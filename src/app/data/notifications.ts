import * as z from 'zod';
import { stored } from '../ui/storage.ts';
import { createStore } from '../ui/store.ts';
import { toast } from '../ui/toasts.ts';

const saved = stored('localStorage', 'notifications', z.object({ version: z.literal(1), on: z.boolean() }));

const isOffered = (): boolean => 'Notification' in window && isSecureContext;

/** Whether this tab shows desktop notifications. */
export const isNotifying = createStore(
  saved.read()?.on === true && isOffered() && Notification.permission === 'granted',
);

function setNotifying(on: boolean): void {
  isNotifying.set(on);
  saved.write({ version: 1, on });
}

/** Call it from a click: browsers ask for permission only then. */
export async function toggleNotifications(): Promise<void> {
  if (isNotifying.get()) return setNotifying(false);
  if (isOffered() && (await Notification.requestPermission()) === 'granted') {
    setNotifying(true);
    const detail = 'While this tab is open, it watches every file that your login can read.';
    return toast({ title: 'Desktop notifications are on.', detail });
  }
  const detail = isOffered()
    ? 'Allow them for this site in the browser’s settings, then try again.'
    : 'They need a desktop browser, and a page served over HTTPS or from localhost.';
  toast({ title: 'The browser does not allow notifications.', detail, isError: true });
}
