import type { Engine } from '../../sql/connection.ts';

/** The statements that lead to each version, from version 1. A released step never changes. */
export function migrations(engine: Engine): string[][] {
  const serial =
    engine === 'sqlite' ? 'integer primary key autoincrement' : 'bigint generated always as identity primary key';
  const clustered = engine === 'sqlite' ? 'without rowid' : '';
  const ofWebhook = 'webhook_id bigint not null references relay_webhooks (id) on delete cascade';
  return [
    [
      'create table relay_meta (name text primary key, value text not null)',
      `create table relay_webhooks (id ${serial}, key text not null unique, table_name text not null,
        definition text not null, revision bigint not null, fields text not null, paused text, old_secret text,
        old_secret_until bigint, sweeps_asked bigint not null, deep_sweeps_asked bigint not null,
        schema_checks_asked bigint not null, reading text not null, sending text not null)`,
      `create table relay_ledger (${ofWebhook}, row_id bigint not null, mod_id bigint not null, key text not null,
        key_id text, hash text not null, gone text, approved bigint, primary key (webhook_id, row_id)) ${clustered}`,
      'create index relay_ledger_key on relay_ledger (webhook_id, key_id) where key_id is not null',
      'create index relay_ledger_gone on relay_ledger (webhook_id, row_id, approved) where gone is not null',
      `create table relay_rung (${ofWebhook}, row_id bigint not null, rings bigint not null,
        primary key (webhook_id, row_id)) ${clustered}`,
      `create table relay_holds (${ofWebhook}, row_id bigint not null, since bigint not null,
        primary key (webhook_id, row_id)) ${clustered}`,
      `create table relay_events (seq ${serial}, ${ofWebhook}, id text not null, type text not null, row_id bigint,
        mod_id bigint, key text, key_id text, body text not null, state text not null, created_at bigint not null,
        due_at bigint not null, attempts bigint not null default 0, first_attempt_at bigint, finished_at bigint,
        summary text, replay_of bigint)`,
      'create index relay_events_history on relay_events (webhook_id, seq)',
      `create index relay_events_due on relay_events (webhook_id, due_at, seq, created_at, attempts) where state = 'pending'`,
      `create index relay_events_row on relay_events (webhook_id, row_id, seq) where state = 'pending'`,
      `create index relay_events_deletion on relay_events (webhook_id, key_id, seq)
        where state = 'pending' and type = 'record.deleted'`,
      `create index relay_events_failed on relay_events (webhook_id, row_id) where state = 'failed'`,
      `create table relay_attempts (seq bigint not null references relay_events (seq) on delete cascade,
        number bigint not null, at bigint not null, duration_ms bigint not null, delivered bigint not null,
        status bigint, summary text not null, request text not null, reply text not null, primary key (seq, number))`,
      `create table relay_doorbells (table_name text primary key, state text not null, trouble text,
        rang_at bigint not null, blocked bigint not null)`,
      'create table relay_leases (job text primary key, owner text not null, expires_at bigint not null)',
    ],
  ];
}
