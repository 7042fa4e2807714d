import type { ReactNode } from 'react';

export function TablePage(): ReactNode {
  return null;
}
