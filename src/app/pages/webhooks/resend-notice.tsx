import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { useIsDialogOpen } from '../../ui/dialog-host.tsx';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { dialogs } from '../../dialogs/dialogs.ts';
import { savedResend } from '../../data/saved-resend.ts';

export function ResendNotice({ webhook }: { webhook: Webhook }): ReactNode {
  const job = savedResend(useDatabase(), webhook).read();
  // Also makes it read the storage again when the resend's dialog closes.
  if (useIsDialogOpen() || !job) return null;
  return (
    <Notice
      tone="info"
      title={`A resend stopped after ${formatCount(job.sent)} of ${formatCount(job.required)} records.`}
      actions={
        <Button small onClick={() => dialogs.resend(webhook)}>
          Continue
        </Button>
      }
    />
  );
}
