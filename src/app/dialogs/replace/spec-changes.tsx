import { useState, type ReactNode } from 'react';
import type { WebhookSpec } from '../../../filemaker/webhook.ts';
import { diffSpecs } from '../../../webhooks/definition/diff.ts';
import { ChangeTable } from '../../parts/webhook/change-table.tsx';
import { RevealButton } from '../../ui/reveal-button.tsx';

/** How two definitions differ, with their secrets masked until they are revealed. */
export function SpecChanges({ before, after }: { before: WebhookSpec; after: WebhookSpec }): ReactNode {
  const [isRevealed, setRevealed] = useState(false);
  const masked = diffSpecs(before, after);
  const clear = diffSpecs(before, after, { reveal: true });
  if (masked.length === 0) return null;
  return (
    <div className="space-y-1">
      <ChangeTable changes={isRevealed ? clear : masked} />
      {JSON.stringify(masked) !== JSON.stringify(clear) && (
        <RevealButton what="secrets" showLabel isRevealed={isRevealed} onChange={setRevealed} />
      )}
    </div>
  );
}
