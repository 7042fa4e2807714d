import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, inputError, toFileMakerError } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { titleOf } from '../definition/identity.ts';
import { invokeWebhook, type InvokeReport } from '../send/invoke.ts';
import type { Delivery, InboxState } from '../server-api/local-api.ts';
import { TemporaryWebhooks } from './temporary.ts';

/** Gives the inbox's state, with only the deliveries whose id is above `after`. */
export type InboxReader = (after?: number) => Promise<InboxState>;

export interface WaitOptions {
  patienceMs?: number;
  signal?: AbortSignal;
}

export interface InboxResult {
  report: InvokeReport;
  /** Oldest first. A real change that fired the webhook meanwhile is among them. */
  deliveries: Delivery[];
}

const SAMPLE_SIZE = 3;
const DEFAULT_WAIT_MS = 15_000;
/** How long to keep waiting for a delivery after FileMaker reports it as sent. */
const GRACE_MS = 1500;

/** An inbox on loopback can be reached only by a server on this same machine. `server` is `host[:port]`. */
export function canReachInbox(server: string | null, { loopbackOnly }: Pick<InboxState, 'loopbackOnly'>): boolean {
  return !loopbackOnly || /^(?:localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/i.test(server ?? '');
}

/** A few real row ids that match the filter. The list is never empty, since Invoke would then send the whole table. */
export async function sampleRowIds(
  database: Database,
  { table, filter }: Pick<WebhookSpec, 'table' | 'filter'>,
): Promise<number[]> {
  const rowIds = await database.records.rowIds(table, { filter, top: SAMPLE_SIZE });
  if (rowIds.length > 0) return rowIds;
  throw inputError(
    filter.trim() === ''
      ? `The table ${table} is empty, so there is no record to send.`
      : `No record in ${table} matches the webhook’s filter, so there is none to send.`,
  );
}

/** Invokes a webhook that is aimed at the inbox, and gives what arrived from it. */
export async function invokeIntoInbox(
  database: Database,
  webhook: Webhook,
  rowIds: readonly number[],
  readInbox: InboxReader,
  { patienceMs = DEFAULT_WAIT_MS, signal }: WaitOptions = {},
): Promise<InboxResult> {
  const after = (await readInbox()).deliveries[0]?.id;
  if (signal?.aborted) throw new FileMakerError('cancelled');
  const report = await invokeWebhook(database, webhook, rowIds, { patienceMs, signal });
  const mayFollow = report.outcome === 'delivered' || report.outcome === 'unknown';
  const deadline = Date.now() + (mayFollow ? Math.min(GRACE_MS, patienceMs) : 0);
  for (;;) {
    const { url, deliveries } = await readInbox(after);
    const own = deliveries.filter(({ path }) => url + path === webhook.url).reverse();
    if (own.length > 0 || Date.now() >= deadline) return { report, deliveries: own };
    await pause(150, signal);
  }
}

export type TestStage = 'adding' | 'invoking' | 'removing';

export interface InboxTest {
  caught?: InboxResult;
  error?: FileMakerError;
  /** Why the copy could not be removed. */
  leftBehind?: FileMakerError;
}

/** Sends records through a temporary copy of a webhook to the inbox. The original and its receiver see nothing. */
export async function testInInbox(
  database: Database,
  original: Webhook,
  rowIds: readonly number[],
  readInbox: InboxReader,
  { onStage, ...waiting }: WaitOptions & { onStage?: (stage: TestStage) => void } = {},
): Promise<InboxTest> {
  const temporaries = new TemporaryWebhooks(database, `Test of ${titleOf(original)}`);
  const test: InboxTest = {};
  try {
    onStage?.('adding');
    const sent = rowIds.length > 0 ? rowIds : await sampleRowIds(database, original);
    const copy = await temporaries.add(original, (await readInbox()).url);
    onStage?.('invoking');
    test.caught = await invokeIntoInbox(database, copy, sent, readInbox, waiting);
  } catch (error) {
    test.error = toFileMakerError(error);
  }
  onStage?.('removing');
  await temporaries.removeAll().catch((error: unknown) => {
    test.leftBehind = toFileMakerError(error);
  });
  return test;
}
