// Loaded on demand by relay.ts.
import type { Database } from '../../filemaker/client.ts';
import type { RelayedWebhook, RelayStatus } from '../../webhooks/relayed/api.ts';
import { RelayClient } from '../../webhooks/relayed/client.ts';
import { relayedTitle } from '../../webhooks/relayed/definition.ts';
import { relayedHealth, type RelayedFinding, type RelayedState } from '../../webhooks/relayed/health.ts';
import { shownDestination } from '../../webhooks/relayed/shown-destination.ts';
import { credentialsFor, sessionStore } from './session.ts';

/** A relayed webhook with what lists show of it, so that they need none of the relay's rules. */
export interface RelayedRow {
  webhook: RelayedWebhook;
  key: string;
  title: string;
  /** In one line, without secrets. */
  destination: string;
  state: RelayedState | 'unknown';
  findings: RelayedFinding[];
  /** Events that the receiver has yet to get: those that wait, and those that ran out of retries. */
  queued: number;
}

export interface RelayView {
  status: RelayStatus;
  rows: RelayedRow[];
}

export function newRelayClient({ name }: Database): RelayClient {
  return new RelayClient({
    credentials: () => {
      const session = sessionStore.get();
      if (!session) throw new Error('Nobody is signed in.');
      return credentialsFor(session.login, name);
    },
  });
}

export async function readRelay(database: Database): Promise<RelayView> {
  const status = await newRelayClient(database).status();
  const rows = status.webhooks.map((webhook) => ({
    webhook,
    key: webhook.definition.key,
    title: relayedTitle(webhook.definition),
    destination: shownDestination(webhook.definition.to),
    ...relayedHealth(webhook, status.now),
    queued: webhook.pending + webhook.failed,
  }));
  return { status, rows };
}
