import * as z from 'zod';
import type { Database } from '../../filemaker/client.ts';
import { fingerprint, refText, type QueueEntry, type Webhook } from '../../filemaker/webhook.ts';
import { digest } from '../definition/digest.ts';
import type { UnfinishedEdit } from '../definition/unfinished.ts';
import { formatRowIds, parseRowIds } from '../records/row-ids.ts';

// A queue cannot be trimmed, so the server cannot say how far an edit got. This remembers the rows that were delivered,
// which lets a second try go on from where the first stopped. Without it, rows merely arrive twice.

/** It is kept in the browser or in a file, so it holds no secret. */
export const editProgressSchema = z.object({
  version: z.literal(1),
  /** How many entries the old queue had when the sending began. */
  entries: z.number(),
  /** A digest of those entries and of the new webhook. */
  digest: z.string(),
  /** As `formatRowIds` writes them. */
  delivered: z.string().regex(/^[\d,-]*$/),
});
export type EditProgress = z.infer<typeof editProgressSchema>;

/** Gives the place where one edit's progress is kept, for one server. Writing no value removes it. It never throws. */
export type ProgressStore = (name: string) => {
  read: () => EditProgress | undefined;
  write: (progress?: EditProgress) => void;
};

const memories = new WeakMap<Database, Map<string, EditProgress | undefined>>();

function placeOf(database: Database, old: Webhook, store: ProgressStore | undefined): ReturnType<ProgressStore> {
  const name = JSON.stringify([database.name, refText(old), fingerprint(old)]);
  if (store) return store(name);
  const memory = memories.get(database) ?? new Map<string, EditProgress | undefined>();
  memories.set(database, memory);
  return { read: () => memory.get(name), write: (progress) => void memory.set(name, progress) };
}

function digestOf(successor: Webhook, queue: readonly QueueEntry[]): string {
  return digest(JSON.stringify([fingerprint(successor), queue.map(({ operation, rowIds }) => [operation, rowIds])]));
}

/** The queued rows that earlier tries delivered through this edit's new webhook, and a way to add to them. */
export function sentRowsOf(
  database: Database,
  { old, successor }: UnfinishedEdit,
  store?: ProgressStore,
): { earlier: number[]; remember: (rowIds: readonly number[]) => void } {
  const place = placeOf(database, old, store);
  const known = place.read();
  // Once the old queue has moved, its entries can no longer be told apart by their place.
  const isValid = known && known.digest === digestOf(successor, old.queue.slice(0, known.entries));
  const delivered = new Set(isValid ? parseRowIds(known.delivered, Infinity) : []);
  // A row that has changed again may have done so while the edit was undone from another browser.
  for (const entry of isValid ? old.queue.slice(known.entries) : [])
    for (const id of entry.rowIds) delivered.delete(id);
  const start = { version: 1, entries: old.queue.length, digest: digestOf(successor, old.queue) } as const;
  return {
    earlier: [...delivered],
    remember(rowIds) {
      for (const id of rowIds) delivered.add(id);
      place.write({ ...start, delivered: formatRowIds([...delivered]) });
    },
  };
}

export function forgetSentRows(database: Database, old: Webhook, store?: ProgressStore): void {
  placeOf(database, old, store).write();
}
