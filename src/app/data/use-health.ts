import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useMemo } from 'react';
import type { Database } from '../../filemaker/client.ts';
import { refText, type Webhook } from '../../filemaker/webhook.ts';
import { healthOf, schemaCheckKey, type Health } from '../../webhooks/health/health.ts';
import type { Survey } from '../../webhooks/health/survey.ts';
import { useStore } from '../ui/store.ts';
import { historyOf } from './history.ts';
import { nextTask } from './next-task.ts';
import { pollInterval } from './poll-stats.ts';
import { webhooksQuery } from './queries.ts';
import { queryClient } from './query-client.ts';

export interface Healths {
  of: (webhook: Webhook) => Health;
  /** Why some definitions could not be judged. */
  error: unknown;
  /** Absent until these very definitions have been surveyed. */
  survey: Survey | undefined;
}

/** A survey sends only the trials that are due, so most of these rounds cost no request. */
const SURVEY_MS = 10_000;
const RECHECK_SECONDS = 25;
const RECHECK_HIDDEN_SECONDS = 120;

async function survey(database: Database, webhooks: readonly Webhook[]): Promise<Survey> {
  // The filter language is not needed to show the list, so it loads after the task that renders the list.
  await nextTask();
  const { surveyDefinitions } = await import('../../webhooks/health/survey.ts');
  const recheckAfter = document.hidden ? RECHECK_HIDDEN_SECONDS : RECHECK_SECONDS;
  const result = await surveyDefinitions(database, webhooks, { now: Date.now(), recheckAfter });
  if (result.isSchemaNew) {
    void queryClient.invalidateQueries({
      queryKey: [database.name, 'schema'],
      predicate: ({ queryKey }) => queryKey[2] !== 'survey',
    });
  }
  return result;
}

export function useHealth(database: Database, webhooks: readonly Webhook[]): Healths {
  const definitions = useMemo(() => [...new Set(webhooks.map(schemaCheckKey))].join(), [webhooks]);
  const isPolling = useStore(pollInterval) > 0;
  const stalled = useStore(historyOf(database).stalled);
  const queryKey = [database.name, 'schema', 'survey', definitions];
  const { data, error, isPlaceholderData } = useQuery({
    queryKey,
    queryFn: () => {
      // While the list cannot be read, asking on would only add to a server's trouble, or lock the account.
      const isListFailing = queryClient.getQueryState(webhooksQuery(database).queryKey)?.status === 'error';
      const last = isListFailing ? queryClient.getQueryData<Survey>(queryKey) : undefined;
      return last ?? survey(database, webhooks);
    },
    enabled: webhooks.length > 0,
    staleTime: Infinity,
    gcTime: 10_000,
    refetchInterval: isPolling && SURVEY_MS,
    refetchIntervalInBackground: true,
    placeholderData: keepPreviousData,
  });
  return useMemo(() => {
    const failure = webhooks.length > 0 ? (error ?? data?.error) : undefined;
    const unjudged = failure ? 'unknown' : undefined;
    return {
      of: (webhook) =>
        healthOf(webhook, data?.verdicts.get(schemaCheckKey(webhook)) ?? unjudged, stalled.includes(refText(webhook))),
      error: failure,
      survey: isPlaceholderData ? undefined : data,
    };
  }, [data, error, isPlaceholderData, stalled, webhooks.length]);
}
