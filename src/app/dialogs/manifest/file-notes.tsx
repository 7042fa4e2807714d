import type { ReactNode } from 'react';
import { Notice } from '../../ui/notice.tsx';

/** What was assumed or left out in reading or writing a file. */
export function FileNotes({ notes: [first, ...others] }: { notes: readonly string[] }): ReactNode {
  if (first === undefined) return null;
  return (
    <Notice tone="info" title={first}>
      {others.length > 0 && others.map((note) => <p key={note}>{note}</p>)}
    </Notice>
  );
}
