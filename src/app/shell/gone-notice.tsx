import type { ReactNode } from 'react';
import type { Database } from '../../filemaker/client.ts';
import type { SeenWebhook } from '../../webhooks/health/memory.ts';
import { counted } from '../../webhooks/text/format.ts';
import { dismissGone } from '../data/history.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';

const MOST_NAMED = 5;

export function GoneNotice({ database, gone }: { database: Database; gone: readonly SeenWebhook[] }): ReactNode {
  return (
    <Notice
      tone="warn"
      title={`${counted(gone.length, 'webhook')} ${gone.length === 1 ? 'is' : 'are'} gone from this file.`}
      actions={
        <Button small onClick={() => dismissGone(database)}>
          Dismiss
        </Button>
      }
    >
      {gone.slice(0, MOST_NAMED).map(({ identity, title, table, url }) => (
        <p key={identity}>
          <span className="font-medium">{title}</span>, which sent <code>{table}</code> to <code>{url}</code>
        </p>
      ))}
      {gone.length > MOST_NAMED && <p>And {gone.length - MOST_NAMED} more.</p>}
      <p>Unless someone meant that, create what is missing again, and resend the records that changed since.</p>
    </Notice>
  );
}
