import { queryOptions, type UseQueryOptions } from '@tanstack/react-query';
import type { Client, Database } from '../../filemaker/client.ts';
import type { Schema, Table } from '../../filemaker/schema.ts';
import type { WebhookList } from '../../filemaker/webhook.ts';
import { redactQueue } from '../../webhooks/definition/redact.ts';
import { queueDepth } from '../../webhooks/health/queue.ts';
import { historyOf, recordList } from './history.ts';
import { nextTask } from './next-task.ts';
import { recordPoll } from './poll-stats.ts';
import { queryClient } from './query-client.ts';

// The key of everything that belongs to a file starts with the file's name, then says what kind of thing it is.

/** A file that closes drops out of the server's list. If it had webhooks it stays in ours, where its poll says why. */
export function databaseNamesQuery(client: Client): UseQueryOptions<string[]> {
  const queryKey = ['', 'databases'];
  const hadWebhooks = (name: string): boolean => historyOf(client.database(name)).history.get().present.length > 0;
  return {
    queryKey,
    queryFn: async ({ signal }) => {
      const names = await client.databaseNames(signal);
      const before = queryClient.getQueryData<string[]>(queryKey) ?? [];
      return [...new Set([...names, ...before.filter(hadWebhooks)])];
    },
    staleTime: Infinity,
  };
}

/** Never stale: one observer polls it, and the others share the result. */
export function webhooksQuery(database: Database): UseQueryOptions<WebhookList> {
  return {
    queryKey: [database.name, 'webhooks'],
    queryFn: async ({ signal }) => {
      const reading = database.webhooks.list({ signal, retry: false });
      const list = await recordPoll(database, reading, ({ webhooks }) => queueDepth(webhooks));
      // With thousands of queue entries, reading, masking and tracking would together make one long task.
      await nextTask();
      const webhooks = list.webhooks.map(redactQueue);
      await nextTask();
      signal.throwIfAborted();
      return recordList(database, { ...list, webhooks });
    },
    staleTime: Infinity,
    retryOnMount: false,
  };
}

/** The client caches these documents, so comparing them again for structural sharing would be wasted. */
function schemaPart<T>(database: Database, key: string[], queryFn: () => Promise<T>): UseQueryOptions<T> {
  return queryOptions<T, Error, T, readonly unknown[]>({
    queryKey: [database.name, 'schema', ...key],
    queryFn,
    staleTime: Infinity,
    structuralSharing: false,
  });
}

export function tableNamesQuery(database: Database): UseQueryOptions<string[]> {
  return schemaPart(database, ['names'], () => database.schema.tableNames());
}

/** Its data is `null` when the file has no such table. */
export function tableQuery(database: Database, name: string): UseQueryOptions<Table | null> {
  return {
    ...schemaPart(database, ['table', name], async () => (await database.schema.table(name)) ?? null),
    enabled: name !== '',
  };
}

export function wholeSchemaQuery(database: Database): UseQueryOptions<Schema> {
  return schemaPart(database, ['whole'], () => database.schema.whole());
}

export function refreshWebhooks(database: Database): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: [database.name, 'webhooks'] });
}

export function refreshSchema(database: Database): Promise<void> {
  database.schema.forget();
  return queryClient.invalidateQueries({ queryKey: [database.name, 'schema'] });
}

/** Reads everything about a file afresh, as when it was opened. */
export function refreshDatabase(database: Database): Promise<void> {
  database.webhooks.recheckSpellings();
  database.schema.forget();
  return queryClient.invalidateQueries({ queryKey: [database.name] });
}
