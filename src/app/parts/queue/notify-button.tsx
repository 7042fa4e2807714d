import { Bell, BellRing } from 'lucide-react';
import type { ReactNode } from 'react';
import { areNotificationsOffered, isNotifying, setNotifying } from '../../data/notifications.ts';
import { Button } from '../../ui/button.tsx';
import { useStore } from '../../ui/store.ts';
import { toast } from '../../ui/toasts.ts';

/** Call it from a click: browsers ask for permission only then. */
async function toggleNotifications(): Promise<void> {
  if (isNotifying.get()) return setNotifying(false);
  if (areNotificationsOffered() && (await Notification.requestPermission()) === 'granted') {
    setNotifying(true);
    const detail = 'While this tab is open, it watches every file that your login can read.';
    return toast({ title: 'Desktop notifications are on.', detail });
  }
  const detail = areNotificationsOffered()
    ? 'Allow them for this site in the browser’s settings, then try again.'
    : 'They need a desktop browser, and a page served over HTTPS or from localhost.';
  toast({ title: 'The browser does not allow notifications.', detail, isError: true });
}

export function NotifyButton(): ReactNode {
  const isOn = useStore(isNotifying);
  return (
    <Button
      icon={isOn ? BellRing : Bell}
      aria-pressed={isOn}
      title="Show a desktop notification when a webhook needs attention"
      className="aria-pressed:border-accent aria-pressed:bg-accent-tint aria-pressed:text-accent"
      onClick={() => void toggleNotifications()}
    >
      Notifications
    </Button>
  );
}
