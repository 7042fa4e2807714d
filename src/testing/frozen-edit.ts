import { vi } from 'vitest';
import { specOf } from '../webhooks/definition/identity.ts';
import { replaceWebhook } from '../webhooks/edit/replace.ts';
import { connect } from './connect.ts';
import { freeze, sortedRowsReceived, upTo } from './stuck.ts';

export const ROWS = upTo(150);

/** A webhook frozen by a bare `id` with 150 rows queued, and a user who agrees to lose what can never be sent. */
export async function frozen(options = {}, more: [operation: string, ...rowIds: number[]][] = []) {
  const world = await connect(options);
  const old = await freeze(world, [...ROWS.map((id): [string, number] => ['UPDATE', id]), ...more]);
  const confirmDrop = vi.fn(async () => true);
  const repair = (extra = {}, changes = {}, database = world.shop) =>
    replaceWebhook(database, old, { ...specOf(old), select: 'ROWID,"id"', ...changes }, { confirmDrop, ...extra });
  const queues = () => world.file.webhooks().map(({ select, queue }) => [select, queue.length]);
  return { ...world, old, repair, confirmDrop, queues, received: () => sortedRowsReceived(world.receiver) };
}

/** What `queues()` gives once the edit is done. */
export const REPLACED = [['ROWID,"id"', 0]];
