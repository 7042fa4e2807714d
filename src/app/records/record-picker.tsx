import type { ReactNode } from 'react';
import type { Webhook } from '../../filemaker/webhook.ts';

export function RecordPicker(_props: {
  webhook: Webhook;
  selected: ReadonlySet<number>;
  onChange: (rowIds: Set<number>) => void;
}): ReactNode {
  return null;
}
