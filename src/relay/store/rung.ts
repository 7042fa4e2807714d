// The records that wait to be read.
import { sql } from 'kysely';
import { givenList, givenRows } from '../../sql/connection.ts';
import type { Session } from './store.ts';

export type RungRow = { row_id: number; rings: number };

export async function addRung({ db, engine }: Session, webhookId: number, rowIds: readonly number[]): Promise<void> {
  if (rowIds.length === 0) return;
  const given = givenRows(
    engine,
    { row_id: 'bigint' },
    [...new Set(rowIds)].map((rowId) => [rowId]),
  );
  await sql`insert into relay_rung (webhook_id, row_id, rings) select ${webhookId}, row_id, 1 from ${given} where true
    on conflict (webhook_id, row_id) do update set rings = relay_rung.rings + 1`.execute(db);
}

/** The rows after `after` in the order of their ids, which keeps a few busy records from starving the others. */
export function nextRung({ db }: Session, webhookId: number, after: number, limit: number): Promise<RungRow[]> {
  return db
    .selectFrom('relay_rung')
    .select(['row_id', 'rings'])
    .where('webhook_id', '=', webhookId)
    .where('row_id', '>', after)
    .orderBy('row_id')
    .limit(limit)
    .execute();
}

/** A record that was rung for again in the meantime stays. */
export async function removeRung({ db, engine }: Session, webhookId: number, read: readonly RungRow[]): Promise<void> {
  for (const rings of new Set(read.map((row) => row.rings))) {
    const rowIds = read.filter((row) => row.rings === rings).map((row) => row.row_id);
    await db
      .deleteFrom('relay_rung')
      .where('webhook_id', '=', webhookId)
      .where('row_id', 'in', givenList(engine, rowIds))
      .where('rings', '=', rings)
      .execute();
  }
}
