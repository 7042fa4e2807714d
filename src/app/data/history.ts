import type { Database } from '../../filemaker/client.ts';
import type { WebhookList } from '../../filemaker/webhook.ts';
import type { SeenWebhook } from '../../webhooks/health/memory.ts';
import { isStalled } from '../../webhooks/health/movement.ts';
import { trackWebhooks, type Tracked } from '../../webhooks/health/track.ts';
import { wasMoved } from '../../webhooks/move/was-moved.ts';
import { createStore, type Store } from '../ui/store.ts';
import { queryClient, relayStatusKey } from './query-client.ts';
import type { RelayView } from './relay-view.ts';

/** What only several polls of a file can show. */
interface History extends Tracked {
  /** The last poll, which `present` describes, and its time. */
  list: WebhookList | undefined;
  at: number;
}

interface Stores {
  history: Store<History>;
  /** These two change only when their content does, so that a poll need not render the page. */
  stalled: Store<readonly string[]>;
  gone: Store<readonly SeenWebhook[]>;
}

/** A poll can list a webhook while the call that deletes it is under way, which may take this long. */
const DELETE_MS = 30_000;

const byDatabase = new WeakMap<Database, Stores>();

export function historyOf(database: Database): Stores {
  const stores = byDatabase.get(database) ?? {
    history: createStore<History>({ present: [], gone: [], list: undefined, at: 0 }),
    stalled: createStore<readonly string[]>([]),
    gone: createStore<readonly SeenWebhook[]>([]),
  };
  byDatabase.set(database, stores);
  return stores;
}

function setIfChanged<T>(store: Store<T>, value: T): void {
  if (JSON.stringify(store.get()) !== JSON.stringify(value)) store.set(value);
}

function publish(database: Database, history: History): void {
  const stores = historyOf(database);
  const stalled = history.present.filter(({ queue }) => isStalled(queue, history.at)).map(({ ref }) => ref);
  stores.history.set(history);
  setIfChanged(stores.stalled, stalled);
  setIfChanged(stores.gone, history.gone);
}

function nextHistory(database: Database, list: WebhookList): History {
  const last = historyOf(database).history.get();
  const at = Date.now();
  const { present, gone } = trackWebhooks([...last.present, ...last.gone], list.webhooks, at);
  const wasDeletedHere = ({ ref, goneSince }: SeenWebhook): boolean =>
    goneSince === at && (database.webhooks.deletedAt(ref) ?? -Infinity) > last.at - DELETE_MS;
  const rows = queryClient.getQueryData<RelayView>(relayStatusKey(database))?.rows ?? [];
  const relayed = rows.map(({ webhook }) => webhook.definition);
  return { present, gone: gone.filter((seen) => !wasDeletedHere(seen) && !wasMoved(seen, relayed)), list, at };
}

export async function recordList(database: Database, list: WebhookList): Promise<WebhookList> {
  let next = nextHistory(database, list);
  if (next.gone.some(({ goneSince }) => goneSince === next.at)) {
    // Someone may have moved it to the relay since the relay was last asked. Without a relay, this asks nothing.
    await queryClient.refetchQueries({ queryKey: relayStatusKey(database) });
    next = nextHistory(database, list);
  }
  publish(database, next);
  return list;
}

export function dismissGone(database: Database): void {
  publish(database, { ...historyOf(database).history.get(), gone: [] });
}
