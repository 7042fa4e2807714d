import { createContext, use, useEffect } from 'react';
import type { Database } from '../../filemaker/client.ts';
import type { Webhook, WebhookList } from '../../filemaker/webhook.ts';
import { refreshWebhooks } from './queries.ts';

// Two contexts, so that a poll does not render the pages that need only the file.
export const DatabaseContext = createContext<Database | undefined>(undefined);
export const WebhookListContext = createContext<WebhookList | undefined>(undefined);

/** The file that the route names. */
export function useDatabase(): Database {
  const database = use(DatabaseContext);
  if (!database) throw new Error('No database is open.');
  return database;
}

/** The open file's webhooks as last polled. Only the table list and Diagnostics render before they have loaded. */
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
