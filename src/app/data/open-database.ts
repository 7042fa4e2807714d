import { createContext, use, useEffect } from 'react';
import type { Database } from '../../filemaker/client.ts';
import type { Webhook, WebhookList } from '../../filemaker/webhook.ts';
import { refreshWebhooks } from './queries.ts';

// Two contexts, so that a poll does not render the pages that need only the file.
export const DatabaseContext = createContext<Database | undefined>(undefined);
export const WebhookListContext = createContext<WebhookList | undefined>(undefined);

/** Stands in for the list on the screens that can show something without it. */
export const UNREAD_LIST: WebhookList = { status: undefined, webhooks: [] };

/** The file that the route names. */
export function useDatabase(): Database {
  const database = use(DatabaseContext);
  if (!database) throw new Error('No database is open.');
  return database;
}

/** The open file's webhooks as last polled. `database-layout.tsx` says which screens can get {@link UNREAD_LIST}. */
export function useWebhookList(): WebhookList {
  const list = use(WebhookListContext);
  if (!list) throw new Error('No database is open.');
  return list;
}

/** For a dialog that asks to give up a queue: the last poll may be old, or polling off. */
export function useFreshWebhooks(): Webhook[] {
  const database = useDatabase();
  useEffect(() => void refreshWebhooks(database), [database]);
  return useWebhookList().webhooks;
}
