import type { ReactNode } from 'react';
import type { Webhook } from '../../filemaker/webhook.ts';

export function CopyDialog(_props: { webhooks: Webhook[]; onClose: () => void }): ReactNode {
  return null;
}
