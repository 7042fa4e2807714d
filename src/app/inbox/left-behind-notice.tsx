import type { ReactNode } from 'react';

export function LeftBehindNotice(): ReactNode {
  return null;
}
