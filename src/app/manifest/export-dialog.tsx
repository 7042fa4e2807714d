import type { ReactNode } from 'react';
import type { Webhook } from '../../filemaker/webhook.ts';

export function ExportDialog(_props: { webhooks: Webhook[]; onClose: () => void }): ReactNode {
  return null;
}
