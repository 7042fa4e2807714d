import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { hidesOptions } from '../../../webhooks/definition/options.ts';
import { useDatabase } from '../../data/open-database.ts';
import { NewOwner } from '../../parts/webhook/new-owner.tsx';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';

/** Offers the way past a resend's batch that blocks the webhook's queue, and says what it costs. */
export function BlockedQueue({ webhook, onRecreate }: { webhook: Webhook; onRecreate: () => void }): ReactNode {
  return (
    <Notice tone="info" title="If the receiver is up, smaller batches may pass.">
      <p>
        To take this batch back, the webhook is replaced with an identical one, which gets a new id and{' '}
        <NewOwner database={useDatabase().name} />
      </p>
      {hidesOptions(webhook) && <p>This server does not report advanced options, so any that are set are lost.</p>}
      <Button onClick={onRecreate}>Recreate and resume</Button>
    </Notice>
  );
}
