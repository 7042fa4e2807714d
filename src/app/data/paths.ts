import { refText, type WebhookRef } from '../../filemaker/webhook.ts';

type Search = Record<string, string | undefined>;

function withSearch(path: string, search: Search = {}): string {
  const query = new URLSearchParams(Object.entries(search).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  return query.size > 0 ? `${path}?${query.toString()}` : path;
}

const db = (database: string): string => `/db/${encodeURIComponent(database)}`;
const table = (database: string, name: string): string => `${db(database)}/tables/${encodeURIComponent(name)}`;

/** People bookmark these, so a route that was released stays. */
export const paths = {
  databases: '/',
  signOut: '/sign-out',
  inbox: '/inbox',
  webhooks: (database: string): string => `${db(database)}/webhooks`,
  /** `from` names a webhook to start from. */
  newWebhook: (database: string, start?: { table?: string; select?: string; filter?: string; from?: string }): string =>
    withSearch(`${db(database)}/webhooks/new`, start),
  webhook: (database: string, ref: WebhookRef): string => `${db(database)}/webhooks/${refText(ref)}`,
  editWebhook: (database: string, ref: WebhookRef): string => `${db(database)}/webhooks/${refText(ref)}/edit`,
  queue: (database: string): string => `${db(database)}/queue`,
  tables: (database: string): string => `${db(database)}/tables`,
  table,
  /** `row` shows the one record with that ROWID. */
  records: (database: string, name: string, view?: { select?: string; filter?: string; row?: string }): string =>
    withSearch(`${table(database, name)}/records`, view),
  diagnostics: (database: string): string => `${db(database)}/diagnostics`,
};
