import { listWebhooks } from '../webhooks/edit/manage.ts';
import type { connect } from './connect.ts';

type Connected = Awaited<ReturnType<typeof connect>>;

/** The row ids that a receiver has accepted, from payloads that select ROWID. */
export const rowsReceived = ({ deliveries }: Connected['receiver']): number[] =>
  deliveries.filter(({ status }) => status === 200).flatMap(({ body }) => body.value.map((row) => row.ROWID));

/** A webhook on Shop's orders that a bare `id` has frozen, with the given entries in its queue. */
export async function freeze({ shop, file, spec }: Connected, entries: [operation: any, ...rowIDs: number[]][]) {
  const { id } = await shop.webhooks.add(spec({ select: 'ROWID,id', headers: { 'X-Token': 'secret' } }));
  for (const [operation, ...rowIDs] of entries) file.enqueue(file.webhook(id), { operation, rowIDs });
  return (await listWebhooks(shop)).find((webhook) => webhook.id === id && !webhook.alt)!;
}

export const upTo = (last: number, from = 1): number[] => Array.from({ length: last - from + 1 }, (_, n) => from + n);

/** The same rows as {@link rowsReceived}, in order, with any that came twice there twice. */
export const sortedRowsReceived = (receiver: Connected['receiver']) => rowsReceived(receiver).sort((a, b) => a - b);

/** A receiver's answer that refuses any batch with one of these rows. */
export const refusing =
  (status: number, ...rowIds: number[]) =>
  (_path: string, { value }: any) =>
    value.some(({ ROWID }) => rowIds.includes(ROWID)) ? status : 200;

export const invokeCount = ({ requests }: Connected['sandbox']) =>
  requests.filter(({ url }) => url.includes('Webhook.Invoke')).length;
