import type { Updateable } from 'kysely';
import { troubleSchema, type Doorbell } from '../../webhooks/relayed/api.ts';
import type { Session } from './store.ts';
import type { Tables } from './tables.ts';

export interface StoredDoorbell extends Doorbell {
  rangAt: number;
  blocked: boolean;
}

export async function listDoorbells({ db }: Session): Promise<StoredDoorbell[]> {
  const rows = await db.selectFrom('relay_doorbells').selectAll().orderBy('table_name').execute();
  return rows.map((row) => ({
    table: row.table_name,
    state: row.state,
    trouble: row.trouble === null ? null : troubleSchema.parse(JSON.parse(row.trouble)),
    rangAt: row.rang_at,
    blocked: row.blocked === 1,
  }));
}

export async function saveDoorbell(
  { db }: Session,
  table: string,
  changes: Updateable<Tables['relay_doorbells']>,
): Promise<void> {
  await db
    .insertInto('relay_doorbells')
    .values({ table_name: table, state: 'unproven', rang_at: 0, blocked: 0, ...changes })
    .onConflict((conflict) => conflict.column('table_name').doUpdateSet(changes))
    .execute();
}

export async function forgetDoorbell({ db }: Session, table: string): Promise<void> {
  await db.deleteFrom('relay_doorbells').where('table_name', '=', table).execute();
}
