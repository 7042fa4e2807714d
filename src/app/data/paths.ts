import { refText, type WebhookRef } from '../../filemaker/webhook.ts';

type Search = Record<string, string | undefined>;

function withSearch(path: string, search: Search = {}): string {
  const query = new URLSearchParams(Object.entries(search).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  return query.size > 0 ? `${path}?${query.toString()}` : path;
}

const db = (database: string): string => `/db/${encodeURIComponent(database)}`;
const table = (database: string, name: string): string => `${db(database)}/tables/${encodeURIComponent(name)}`;
const relayed = (database: string, key: string): string =>
  `${db(database)}/webhooks/relayed/${encodeURIComponent(key)}`;

/** People bookmark these, so a route that was released stays. */
export const paths = {
  databases: '/',
  signOut: '/sign-out',
  inbox: '/inbox',
  webhooks: (database: string): string => `${db(database)}/webhooks`,
  /** `from` names a direct webhook to start from, and `fromRelayed` a relayed one. */
  newWebhook: (
    database: string,
    start?: { table?: string; select?: string; filter?: string; from?: string; fromRelayed?: string },
  ): string => withSearch(`${db(database)}/webhooks/new`, start),
  webhook: (database: string, ref: WebhookRef): string => `${db(database)}/webhooks/${refText(ref)}`,
  editWebhook: (database: string, ref: WebhookRef): string => `${db(database)}/webhooks/${refText(ref)}/edit`,
  /** `view` filters the history, or opens one of its events. */
  relayed: (database: string, key: string, view?: { state?: string; event?: string }): string =>
    withSearch(relayed(database, key), view),
  editRelayed: (database: string, key: string): string => `${relayed(database, key)}/edit`,
  queue: (database: string): string => `${db(database)}/queue`,
  tables: (database: string): string => `${db(database)}/tables`,
  table,
  /** `row` shows the one record with that ROWID. */
  records: (database: string, name: string, view?: { select?: string; filter?: string; row?: string }): string =>
    withSearch(`${table(database, name)}/records`, view),
  diagnostics: (database: string): string => `${db(database)}/diagnostics`,
};
