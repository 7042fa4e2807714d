// Records whose events wait for a person, because a script keeps setting itself off with them.
import { sql } from 'kysely';
import type { HeldRecords } from '../../webhooks/relayed/api.ts';
import type { Session } from './store.ts';

/** How many of them a webhook's status names. */
const LISTED = 20;

export async function holdRecord({ db }: Session, webhookId: number, rowId: number): Promise<void> {
  await db
    .insertInto('relay_holds')
    .values({ webhook_id: webhookId, row_id: rowId, since: Date.now() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Releases one record, or all. */
export async function releaseRecords({ db }: Session, webhookId: number, rowId?: number): Promise<void> {
  const all = db.deleteFrom('relay_holds').where('webhook_id', '=', webhookId);
  await (rowId === undefined ? all : all.where('row_id', '=', rowId)).execute();
}

export async function heldRecords({ db }: Session, webhookId: number): Promise<HeldRecords | null> {
  const rows = await db
    .selectFrom('relay_holds')
    .select(['row_id', 'since', sql<number>`count(*) over ()`.as('count')])
    .where('webhook_id', '=', webhookId)
    .orderBy('since')
    .orderBy('row_id')
    .limit(LISTED)
    .execute();
  const [first] = rows;
  return first ? { count: first.count, since: first.since, rowIds: rows.map((row) => row.row_id) } : null;
}
