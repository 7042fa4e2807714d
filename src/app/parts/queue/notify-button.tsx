import { Bell, BellRing } from 'lucide-react';
import type { ReactNode } from 'react';
import { isNotifying, toggleNotifications } from '../../data/notifications.ts';
import { Button } from '../../ui/button.tsx';
import { useStore } from '../../ui/store.ts';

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
