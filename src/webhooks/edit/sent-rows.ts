import type { Database } from '../../filemaker/client.ts';
import { fingerprint, refText, type Webhook } from '../../filemaker/webhook.ts';
import type { UnfinishedEdit } from '../definition/unfinished.ts';

// A queue cannot be trimmed, so the server cannot say how far an edit got. This remembers it for as long as the page or
// the command runs, which lets a second try go on from where the first stopped.

interface Memory {
  successor: string;
  /** The length of the old queue when it was last read. */
  entries: number;
  rowIds: Set<number>;
}

const memories = new WeakMap<Database, Map<string, Memory>>();

const keyOf = (old: Webhook): string => refText(old) + fingerprint(old);

/** The queued rows that have been sent through this edit's new webhook, for the caller to add to. */
export function sentRowsOf(database: Database, { old, successor }: UnfinishedEdit): Set<number> {
  const ofFile = memories.get(database) ?? new Map<string, Memory>();
  memories.set(database, ofFile);
  const known = ofFile.get(keyOf(old));
  // A queue that has shrunk is moving, and its entries can no longer be told apart by their place.
  const isValid = known?.successor === fingerprint(successor) && known.entries <= old.queue.length;
  const rowIds = isValid ? known.rowIds : new Set<number>();
  // A row that has changed again may have done so while the edit was undone from another browser.
  for (const entry of isValid ? old.queue.slice(known.entries) : []) for (const id of entry.rowIds) rowIds.delete(id);
  ofFile.set(keyOf(old), { successor: fingerprint(successor), entries: old.queue.length, rowIds });
  return rowIds;
}

export function forgetSentRows(database: Database, old: Webhook): void {
  memories.get(database)?.delete(keyOf(old));
}
