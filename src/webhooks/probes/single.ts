// The probes that make one call each, on any webhook that the user names.
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, inputError } from '../../filemaker/errors.ts';
import { refText, type QueueEntry, type Webhook, type WebhookRef } from '../../filemaker/webhook.ts';
import { isSameWebhook } from '../edit/manage.ts';
import { runProbe, type Bench, type ProbeResult, type Run } from './run.ts';
import { create, findTable, invoke, remove, type Invoked } from './steps.ts';

/** The webhooks that `testCreateWebhook` made, by id, to notice when FileMaker has given such an id to another. */
const createdByProbe = new WeakMap<Database, Map<string, Webhook>>();

/** A number, its digits, or `3-alt` for one listed under the other spelling of the file's name. */
export function parseWebhookId(given: unknown): WebhookRef {
  const text = typeof given === 'number' || typeof given === 'string' ? String(given).trim() : '';
  const [, id, alt] = /^(\d{1,15})(-alt)?$/.exec(text) ?? [];
  if (id === undefined) throw inputError('webhookId must be a webhook’s id, such as 5 or "5".');
  return { id: Number(id), ...(alt && { alt: true }) };
}

function get(run: Run, ref: WebhookRef): Promise<Webhook> {
  const read = async (): Promise<Webhook> => {
    const current = await run.database.webhooks.get(ref);
    const own = createdByProbe.get(run.database)?.get(refText(ref));
    if (!own || isSameWebhook(own, current)) return current;
    createdByProbe.get(run.database)?.delete(refText(ref));
    throw new FileMakerError('conflict', {
      message: `Id ${ref.id} no longer belongs to the webhook that testCreateWebhook made.`,
      advice: 'FileMaker reuses ids. Nothing was done. If you mean the webhook that has this id now, call again.',
    });
  };
  return run.step('Get', read, ({ id }) => `Id ${id}`);
}

/** The one probe that leaves its webhook, for the next two to use. */
export function testCreateWebhook(bench: Bench, table: string): Promise<ProbeResult & Partial<Webhook>> {
  const { database } = bench;
  return runProbe(
    bench,
    async (run) => {
      const own = await create(run, table, { toInbox: true });
      const known = createdByProbe.get(database) ?? new Map<string, Webhook>();
      createdByProbe.set(database, known.set(refText(own), structuredClone(own)));
      return own;
    },
    { keep: true },
  );
}

export function testInvokeWebhook(
  bench: Bench,
  ref: WebhookRef,
  table?: string,
): Promise<ProbeResult & Partial<WebhookRef & Invoked>> {
  const { database } = bench;
  return runProbe(bench, async (run) => {
    const webhook = await get(run, ref);
    if (table !== undefined && (await findTable(database, table)) !== (await findTable(database, webhook.table))) {
      throw inputError(`Webhook ${ref.id} watches ${webhook.table}, so row ids of ${table} would send other records.`);
    }
    return { id: ref.id, ...(await invoke(run, webhook)) };
  });
}

export function testDeleteWebhook(
  bench: Bench,
  ref: WebhookRef,
): Promise<ProbeResult & { id?: number; discarded?: QueueEntry[] }> {
  return runProbe(bench, async (run) => {
    const { id, queue } = await remove(run, await get(run, ref));
    createdByProbe.get(bench.database)?.delete(refText(ref));
    return { id, discarded: queue };
  });
}
