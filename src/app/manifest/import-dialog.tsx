import type { ReactNode } from 'react';

export function ImportDialog(_props: { onClose: () => void }): ReactNode {
  return null;
}
