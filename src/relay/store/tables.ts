import type { Generated, Kysely } from 'kysely';
import type { EventState, EventType } from '../../webhooks/relayed/api.ts';

/** Times are milliseconds since 1970. Texts that could hold NUL are kept as JSON, since neither engine stores it. */
export interface Tables {
  relay_meta: { name: string; value: string };
  relay_webhooks: {
    id: Generated<number>;
    key: string;
    table_name: string;
    definition: string;
    revision: number;
    fields: string;
    paused: 'user' | 'gone' | null;
    old_secret: string | null;
    old_secret_until: number | null;
    /** Counters of requests for a sweep. The reader notes in `reading` how far it has answered them. */
    sweeps_asked: number;
    deep_sweeps_asked: number;
    schema_checks_asked: number;
    reading: string;
    sending: string;
  };
  /** What the receiver was last told about each record. */
  relay_ledger: {
    webhook_id: number;
    row_id: number;
    mod_id: number;
    key: string;
    key_id: string | null;
    hash: string;
    /** Set from the read that confirmed the record's absence until its deletion is sent. */
    gone: 'deleted' | 'filter' | null;
    /** The deletion may be sent once the sweep with this number has ended. */
    approved: number | null;
  };
  /** Records to read. `rings` tells whether one was rung for again while it was being read. */
  relay_rung: { webhook_id: number; row_id: number; rings: number };
  /** Records on which a script loops. Their events stay pending until a person releases them. */
  relay_holds: { webhook_id: number; row_id: number; since: number };
  relay_events: {
    seq: Generated<number>;
    webhook_id: number;
    id: string;
    type: EventType;
    row_id: number | null;
    mod_id: number | null;
    key: string | null;
    key_id: string | null;
    body: string;
    state: EventState;
    created_at: number;
    due_at: number;
    attempts: Generated<number>;
    first_attempt_at: number | null;
    finished_at: number | null;
    summary: string | null;
    replay_of: number | null;
  };
  relay_attempts: {
    seq: number;
    number: number;
    at: number;
    duration_ms: number;
    delivered: number;
    status: number | null;
    summary: string;
    request: string;
    reply: string;
  };
  relay_doorbells: {
    table_name: string;
    state: 'ringing' | 'unproven' | 'silent';
    trouble: string | null;
    /** Of the latest ring, give or take a second. */
    rang_at: number;
    /** 1 when a ring was too large. FileMaker would offer it for ever, ahead of all later ones. */
    blocked: number;
  };
  relay_leases: { job: string; owner: string; expires_at: number };
}

export type Db = Kysely<Tables>;
