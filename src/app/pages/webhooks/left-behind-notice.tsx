import { useMutation } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { refText, type Webhook } from '../../../filemaker/webhook.ts';
import { headerOf, isTemporary, TEMPORARY_HEADER, titleOf } from '../../../webhooks/definition/identity.ts';
import { removeTemporary } from '../../../webhooks/inbox/temporary.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { toast, toastError } from '../../ui/toasts.ts';

function describe(webhook: Webhook): string {
  const made = new Date(headerOf(webhook.headers, TEMPORARY_HEADER) ?? '');
  const when = Number.isNaN(made.getTime()) ? '' : `, made ${made.toLocaleString()}`;
  return `${titleOf(webhook)} (id ${webhook.id}, on ${webhook.table}${when})`;
}

export function LeftBehindNotice(): ReactNode {
  const database = useDatabase();
  const temporaries = useWebhookList().webhooks.filter(isTemporary);
  const removal = useMutation({
    mutationFn: async (seen: Webhook[]) => {
      for (const webhook of seen) await removeTemporary(database, webhook);
    },
    onSuccess: (_, seen) => toast({ title: `Removed ${counted(seen.length, 'temporary webhook')}.` }),
    onError: (error) => toastError(error),
    onSettled: () => refreshWebhooks(database),
  });
  const isOne = temporaries.length === 1;
  return (
    <Notice
      tone="warn"
      title={`A test or probe left ${counted(temporaries.length, 'temporary webhook')} behind.`}
      actions={
        <Button small icon={Trash2} busy={removal.isPending} onClick={() => removal.mutate(temporaries)}>
          {isOne ? 'Remove it' : 'Remove them'}
        </Button>
      }
    >
      <ul>
        {temporaries.map((webhook) => (
          <li key={refText(webhook)}>{describe(webhook)}</li>
        ))}
      </ul>
      <p>Every change to the table fires such a webhook. Unless its test is still running, nothing needs it.</p>
    </Notice>
  );
}
