import type { SlowRead } from '../../filemaker/transport.ts';
import { createStore } from '../ui/store.ts';

/** The reads that have taken long and are still under way, oldest first. */
export const slowReads = createStore<readonly SlowRead[]>([]);

export function trackSlowRead(read: SlowRead): () => void {
  slowReads.set([...slowReads.get(), read]);
  return () => slowReads.set(slowReads.get().filter((other) => other !== read));
}

export function cancelSlowReads(): void {
  for (const read of slowReads.get()) read.cancel();
}
