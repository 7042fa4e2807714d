import { focusManager, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useSyncExternalStore } from 'react';
import type { Database } from '../../filemaker/client.ts';
import { hasKind } from '../../filemaker/errors.ts';
import type { WebhookList } from '../../filemaker/webhook.ts';
import { pollDelay } from '../../webhooks/health/polling.ts';
import { useStore } from '../ui/store.ts';
import { pollInterval, pollStatsOf } from './poll-stats.ts';
import { webhooksQuery } from './queries.ts';

const onFocusChange = (listener: () => void): (() => void) => focusManager.subscribe(listener);

export function isLoginRefused(error: unknown): boolean {
  return hasKind(error, 'credentials', 'privilege');
}

/** Use once for each file on screen. A poll that is still under way is joined, never overlapped. */
export function usePolledWebhooks(database: Database, atLeastMs = 0): UseQueryResult<WebhookList> {
  const chosen = useStore(pollInterval);
  const hidden = !useSyncExternalStore(onFocusChange, () => focusManager.isFocused());
  const intervalMs = chosen === 0 ? 0 : Math.max(chosen, atLeastMs);
  return useQuery({
    ...webhooksQuery(database),
    staleTime: 2000,
    // Asking on with a refused password would get the account locked out.
    refetchInterval: ({ state }) =>
      !isLoginRefused(state.error) && pollDelay({ intervalMs, hidden, ...pollStatsOf(database) }),
    refetchOnWindowFocus: ({ state }) => intervalMs > 0 && !isLoginRefused(state.error),
    refetchIntervalInBackground: true,
  });
}
