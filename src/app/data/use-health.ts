import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useMemo } from 'react';
import type { Database } from '../../filemaker/client.ts';
import { refText, type Webhook } from '../../filemaker/webhook.ts';
import { schemaCheckKey, healthOf, type Health } from '../../webhooks/health/health.ts';

export interface Healths {
  of: (webhook: Webhook) => Health;
  /** Why some definitions could not be compared with the schema, and so cannot be known to be at risk. */
  error: unknown;
  isChecking: boolean;
}

export function useHealth(database: Database, webhooks: readonly Webhook[]): Healths {
  const definitions = useMemo(
    () => webhooks.map((webhook) => refText(webhook) + schemaCheckKey(webhook)).join(),
    [webhooks],
  );
  const { data, error, isFetching } = useQuery({
    queryKey: [database.name, 'schema', 'schemaProblems', definitions],
    queryFn: async () => {
      // The filter language is not needed to show the list, so it loads afterwards.
      const { surveyDefinitions } = await import('../../webhooks/health/survey.ts');
      return surveyDefinitions(database, webhooks, { now: Date.now() });
    },
    enabled: webhooks.length > 0,
    staleTime: Infinity,
    gcTime: 10_000,
    placeholderData: keepPreviousData,
  });
  return useMemo(
    () => ({
      of: (webhook) => healthOf(webhook, data?.verdicts.get(schemaCheckKey(webhook))),
      error: error ?? data?.error,
      isChecking: isFetching,
    }),
    [data, error, isFetching],
  );
}
