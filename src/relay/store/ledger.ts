import { sql, type Selectable } from 'kysely';
import * as z from 'zod';
import { givenList, givenRows, rowsAsJson } from '../../sql/connection.ts';
import { addRung } from './rung.ts';
import type { Session } from './store.ts';
import type { Tables } from './tables.ts';

export type LedgerEntry = Omit<Selectable<Tables['relay_ledger']>, 'webhook_id' | 'approved'>;

const ENTRY = ['row_id', 'mod_id', 'key', 'key_id', 'hash', 'gone'] as const;

/** Equal to no record, so the next read makes an event. */
const UNSENT = { hash: '', mod_id: -1 };

export async function ledgerEntries(
  { db, engine }: Session,
  webhookId: number,
  rowIds: readonly number[],
): Promise<Map<number, LedgerEntry>> {
  if (rowIds.length === 0) return new Map();
  const entries = await db
    .selectFrom('relay_ledger')
    .select(ENTRY)
    .where('webhook_id', '=', webhookId)
    .where('row_id', 'in', givenList(engine, rowIds))
    .execute();
  return new Map(entries.map((entry) => [entry.row_id, entry]));
}

type Version = [rowId: number, modId: number, key: string, isGone: number];

const versionsSchema = z.custom<Version[]>(
  (rows) => Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.length === 4),
);

/** What a sweep compares, for up to `limit` entries, lowest first. */
export async function ledgerVersions(
  { db, engine }: Session,
  webhookId: number,
  range: { after: number; upTo: number },
  limit: number,
): Promise<Version[]> {
  const cells = sql`row_id, mod_id, key, case when gone is null then 0 else 1 end`;
  const list = rowsAsJson(engine, cells);
  const { rows } = await sql<{ list: string | null }>`select ${list} as list from (
    select row_id, mod_id, key, gone from relay_ledger
    where webhook_id = ${webhookId} and row_id > ${range.after} and row_id <= ${range.upTo} order by row_id limit ${limit}
  ) as page`.execute(db);
  return versionsSchema.parse(JSON.parse(rows[0]?.list ?? '[]')).sort((a, b) => a[0] - b[0]);
}

export async function writeLedger(
  { db, engine }: Session,
  webhookId: number,
  entries: readonly LedgerEntry[],
): Promise<void> {
  if (entries.length === 0) return;
  const given = givenRows(
    engine,
    { row_id: 'bigint', mod_id: 'bigint', key: 'text', key_id: 'text', hash: 'text', gone: 'text' },
    entries.map((entry) => ENTRY.map((column) => entry[column])),
  );
  await sql`insert into relay_ledger (webhook_id, row_id, mod_id, key, key_id, hash, gone)
    select ${webhookId}, row_id, mod_id, key, key_id, hash, gone from ${given} where true
    on conflict (webhook_id, row_id) do update set mod_id = excluded.mod_id, key = excluded.key,
      key_id = excluded.key_id, hash = excluded.hash, gone = excluded.gone, approved = null`.execute(db);
}

export async function removeFromLedger(
  { db, engine }: Session,
  webhookId: number,
  rowIds: readonly number[],
): Promise<void> {
  await db
    .deleteFrom('relay_ledger')
    .where('webhook_id', '=', webhookId)
    .where('row_id', 'in', givenList(engine, rowIds))
    .execute();
}

/** Has these records read and sent, changed or not. */
export async function sendAgain(session: Session, webhookId: number, rowIds: readonly number[]): Promise<void> {
  if (rowIds.length === 0) return;
  await session.db
    .updateTable('relay_ledger')
    .set(UNSENT)
    .where('webhook_id', '=', webhookId)
    .where('row_id', 'in', givenList(session.engine, rowIds))
    .execute();
  await addRung(session, webhookId, rowIds);
}

/** Has the next sweep send every record. */
export async function sendAllAgain({ db }: Session, webhookId: number): Promise<void> {
  await db.updateTable('relay_ledger').set(UNSENT).where('webhook_id', '=', webhookId).execute();
}

/** Enters rows that the receiver holds from elsewhere. A read then sends each as it is now, or deletes it. */
export async function adoptRows({ db, engine }: Session, webhookId: number, rowIds: readonly number[]): Promise<void> {
  if (rowIds.length === 0) return;
  const given = givenRows(
    engine,
    { row_id: 'bigint' },
    rowIds.map((rowId) => [rowId]),
  );
  await sql`insert into relay_ledger (webhook_id, row_id, mod_id, key, hash)
    select ${webhookId}, row_id, ${UNSENT.mod_id}, '{}', ${UNSENT.hash} from ${given} where true
    on conflict do nothing`.execute(db);
}

/**
 * Follows the deletion of these keys with a record that still holds each, for a receiver that goes by key. Holders
 * that are missing for now are included, in case they come back.
 */
export async function sendHoldersAgain(
  session: Session,
  webhookId: number,
  keyIds: readonly (string | null)[],
): Promise<void> {
  const keys = [...new Set(keyIds)].filter((keyId) => keyId !== null);
  if (keys.length === 0) return;
  const holders = sql`from relay_ledger where webhook_id = ${webhookId} and key_id in ${givenList(session.engine, keys)}`;
  const { rows } = await sql<{ row_id: number }>`
    select max(row_id) as row_id ${holders} and gone is null group by key_id
    union all select row_id ${holders} and coalesce(gone, '') <> '' and hash <> ''`.execute(session.db);
  await sendAgain(
    session,
    webhookId,
    rows.map((row) => row.row_id),
  );
}

export async function countLedger({ db }: Session, webhookId: number, which: 'all' | 'unapproved'): Promise<number> {
  const { count } = await db
    .selectFrom('relay_ledger')
    .select(sql<number>`count(*)`.as('count'))
    .where('webhook_id', '=', webhookId)
    .$if(which === 'unapproved', (query) => query.where(sql<boolean>`gone is not null and approved is null`))
    .executeTakeFirstOrThrow();
  return count;
}

/** Lets the waiting deletions go once the sweep with this number has ended. */
export async function approveDeletions({ db }: Session, webhookId: number, sweep: number): Promise<void> {
  await sql`update relay_ledger set approved = ${sweep}
    where webhook_id = ${webhookId} and gone is not null and approved is null`.execute(db);
}

/** Takes the waiting deletions out of the ledger, so that the receiver never hears of them. */
export async function discardDeletions({ db }: Session, webhookId: number): Promise<void> {
  await sql`delete from relay_ledger where webhook_id = ${webhookId} and gone is not null and approved is null`.execute(
    db,
  );
}

export function approvedDeletions(
  { db }: Session,
  webhookId: number,
  sweepsDone: number,
  limit: number,
): Promise<LedgerEntry[]> {
  return db
    .selectFrom('relay_ledger')
    .select(ENTRY)
    .where('webhook_id', '=', webhookId)
    .where(sql<boolean>`gone is not null`)
    .where('approved', '<=', sweepsDone)
    .orderBy('row_id')
    .limit(limit)
    .execute();
}
