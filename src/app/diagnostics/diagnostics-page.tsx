import type { ReactNode } from 'react';

export function DiagnosticsPage(): ReactNode {
  return null;
}
