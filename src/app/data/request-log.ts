import type { RequestRecord } from '../../filemaker/transport.ts';
import { createStore } from '../ui/store.ts';

const MOST_REQUESTS = 100;

/** The app's recent requests to FileMaker, newest first. */
export const requestLog = createStore<RequestRecord[]>([]);

export function logRequest(record: RequestRecord): void {
  requestLog.set([record, ...requestLog.get().slice(0, MOST_REQUESTS - 1)]);
}
