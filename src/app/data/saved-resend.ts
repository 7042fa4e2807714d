import type { Database } from '../../filemaker/client.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { digest } from '../../webhooks/definition/digest.ts';
import { keyOf, sentKeyOf } from '../../webhooks/definition/identity.ts';
import { resendJobSchema, type ResendJob } from '../../webhooks/send/resend.ts';
import { sessionStore } from './session.ts';
import { stored, type Stored } from '../ui/storage.ts';

/** Follows a webhook through an edit, unless that changed where its records go or which they are. */
export function savedResend(database: Database, webhook: Webhook): Stored<ResendJob> {
  const { table, url, filter } = webhook;
  const identity = [
    sessionStore.get()?.login.server,
    database.name,
    sentKeyOf(webhook) ?? keyOf(webhook) ?? webhook.id,
    table,
    url,
    filter,
  ];
  return stored('localStorage', `resend.${digest(JSON.stringify(identity))}`, resendJobSchema);
}
