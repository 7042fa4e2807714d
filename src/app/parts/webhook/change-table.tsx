import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Change } from '../../../webhooks/definition/diff.ts';
import { Facts } from '../../ui/page.tsx';

const LINE =
  'my-0.5 flex gap-1.5 rounded px-1.5 font-mono leading-6 wrap-anywhere whitespace-pre-wrap no-underline [&>svg]:mt-1.5 [&>svg]:size-3';

export function ChangeTable({ changes }: { changes: readonly Change[] }): ReactNode {
  return (
    <Facts
      items={changes.map(({ label, before, after }) => [
        label,
        <>
          {before && (
            <del className={`${LINE} bg-danger-tint text-danger`}>
              <Minus />
              <span className="sr-only">Before: </span>
              {before}
            </del>
          )}
          {after && (
            <ins className={`${LINE} bg-ok-tint text-ok`}>
              <Plus />
              <span className="sr-only">After: </span>
              {after}
            </ins>
          )}
        </>,
      ])}
    />
  );
}
