// All that the first load knows of the relay. The rest loads only where a relay serves the page.
import { useQuery, type UseQueryOptions } from '@tanstack/react-query';
import { useMemo } from 'react';
import { withoutSuffix } from '../../filemaker/address.ts';
import type { Database } from '../../filemaker/client.ts';
import { toFileMakerError } from '../../filemaker/errors.ts';
import { pollDelay } from '../../webhooks/health/polling.ts';
import type { RelayClient } from '../../webhooks/relayed/client.ts';
import { useStore } from '../ui/store.ts';
import { pollInterval } from './poll-stats.ts';
import { queryClient, relayStatusKey } from './query-client.ts';
import type { RelayedRow, RelayView } from './relay-view.ts';
import { useSession } from './session.ts';
import { useLastingError } from './use-lasting-error.ts';

export interface Relay {
  /** Whether a relay serves this file. Without one, the page says nothing of relays. */
  isOffered: boolean;
  /** The last answer. It stays while later polls fail, unless the account is not admitted. */
  view: RelayView | undefined;
  rows: readonly RelayedRow[];
  error: Error | null;
  updatedAt: number;
}

const fileName = (name: string): string => withoutSuffix(name).toLowerCase();

export async function relayClient(database: Database): Promise<RelayClient> {
  return (await import('./relay-view.ts')).newRelayClient(database);
}

/** The relay does not admit this login. Asking again would not help, and could lock the account. */
export function isRelayRefusal(error: unknown): boolean {
  return Boolean(error) && [401, 403, 429].includes(toFileMakerError(error).status ?? 0);
}

/** Nothing counts as healthy while the relay does not answer, or cannot write its store. */
function inDoubt(row: RelayedRow): RelayedRow {
  return row.findings.length > 0 || row.state === 'paused' ? row : { ...row, state: 'unknown' };
}

function useRelayQuery(database: Database, options: Partial<UseQueryOptions<RelayView>>): Relay {
  const served = useSession().config.relay?.database;
  const isOffered = served !== undefined && fileName(served) === fileName(database.name);
  const query = useQuery({
    queryKey: relayStatusKey(database),
    queryFn: async () => (await import('./relay-view.ts')).readRelay(database),
    enabled: isOffered,
    staleTime: Infinity,
    retryOnMount: false,
    ...options,
  });
  const error = useLastingError(query);
  const view = error && toFileMakerError(error).status === 403 ? undefined : query.data;
  const isInDoubt = Boolean(error ?? view?.status.storeTrouble);
  const rows = useMemo(() => (view?.rows ?? []).map((row) => (isInDoubt ? inDoubt(row) : row)), [view, isInDoubt]);
  return { isOffered, view, rows, error, updatedAt: query.dataUpdatedAt };
}

/** The file's relay as last polled. */
export function useRelay(database: Database): Relay {
  return useRelayQuery(database, {});
}

/** Use once for each file on screen. The relay answers from its own store, so a failure needs no back-off. */
export function usePolledRelay(database: Database, atLeastMs = 0): Relay {
  const chosen = useStore(pollInterval);
  const intervalMs = chosen === 0 ? 0 : Math.max(chosen, atLeastMs);
  return useRelayQuery(database, {
    staleTime: 2000,
    refetchInterval: ({ state }) =>
      !isRelayRefusal(state.error) &&
      pollDelay({ intervalMs, hidden: document.hidden, failures: 0, lastDurationMs: 0 }),
    refetchOnWindowFocus: ({ state }) => intervalMs > 0 && !isRelayRefusal(state.error),
    refetchIntervalInBackground: true,
  });
}

/** Reads the status, and any history on screen, again. */
export function refreshRelay(database: Database): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: [database.name, 'relay'] });
}

/** Events that wait, and those that ran out of retries. */
export function relayDepth(rows: readonly RelayedRow[]): number {
  return rows.reduce((sum, { queued }) => sum + queued, 0);
}
