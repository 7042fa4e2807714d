import type { ReactNode } from 'react';
import type { Webhook } from '../../filemaker/webhook.ts';

export function StarterDialog(_props: { webhook: Webhook; onClose: () => void }): ReactNode {
  return null;
}
