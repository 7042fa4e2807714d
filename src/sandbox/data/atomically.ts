import type { FileData } from './model.ts';

/** Undoes the changes to records that `work` made, and what they queued, if it throws. */
export function atomically<T>(file: FileData, work: () => T): T {
  const tables = file.tables.map((table) => ({ table, rows: table.rows.map((row) => ({ ...row })) }));
  const queues = file.webhooks.map(({ queue }) => ({ queue, length: queue.length }));
  try {
    return work();
  } catch (error) {
    for (const { table, rows } of tables) table.rows = rows;
    for (const { queue, length } of queues) queue.length = length;
    throw error;
  }
}
