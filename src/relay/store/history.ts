// The events as a history: looking, replaying and pruning.
import { sql, type Selectable } from 'kysely';
import type * as z from 'zod';
import { givenList } from '../../sql/connection.ts';
import type { EventDetail, History, historyQuerySchema } from '../../webhooks/relayed/api.ts';
import { keyIdOf } from './record-key.ts';
import { Refused } from './refused.ts';
import { sendAgain, sendHoldersAgain } from './ledger.ts';
import { addEvents } from './outbox.ts';
import type { Session } from './store.ts';
import type { Tables } from './tables.ts';

type EventRow = Selectable<Tables['relay_events']>;

const SUMMARY = [
  'seq',
  'id',
  'type',
  'state',
  'row_id as rowId',
  'key',
  'created_at as createdAt',
  'due_at as dueAt',
  'attempts',
  'summary',
  'replay_of as replayOf',
] as const;

export async function listEvents(
  { db }: Session,
  webhookId: number,
  query: z.infer<typeof historyQuerySchema>,
): Promise<History> {
  const { state, type, record, since, until, before, limit } = query;
  let select = db.selectFrom('relay_events').select(SUMMARY).where('webhook_id', '=', webhookId);
  if (state) select = select.where('state', '=', sql.lit(state));
  if (type) select = select.where('type', '=', type);
  if (since !== undefined) select = select.where('created_at', '>=', since);
  if (until !== undefined) select = select.where('created_at', '<=', until);
  if (before !== undefined) select = select.where('seq', '<', before);
  if (record) {
    const asText = JSON.stringify([record]);
    const keyIds = (/^-?[\d.]+$/.test(record) ? [asText, `[${record}]`] : [asText]).map(keyIdOf);
    const rowId = /^\d{1,15}$/.test(record) ? Number(record) : -1;
    select = select.where((row) => row.or([row('row_id', '=', rowId), row('key_id', 'in', keyIds)]));
  }
  const events = await select
    .orderBy('seq', 'desc')
    .limit(limit + 1)
    .execute();
  return { events: events.slice(0, limit), next: events.length > limit ? (events[limit - 1]?.seq ?? null) : null };
}

async function findEvent({ db }: Session, webhookId: number, seq: number): Promise<EventRow> {
  const event = await db
    .selectFrom('relay_events')
    .selectAll()
    .where('webhook_id', '=', webhookId)
    .where('seq', '=', seq)
    .executeTakeFirst();
  if (!event) throw new Refused(404, `The history has no event ${seq}. It may have been pruned.`);
  return event;
}

/** Whether the receiver has been, or will be, told something newer about the record. */
async function isOutdated({ db }: Session, event: EventRow): Promise<boolean> {
  if (event.state === 'superseded') return true;
  if (event.row_id === null || event.state === 'failed') return false;
  const newer = await db
    .selectFrom('relay_events')
    .select('seq')
    .where('webhook_id', '=', event.webhook_id)
    .where('seq', '>', event.replay_of ?? event.seq)
    .where('row_id', '=', event.row_id)
    .where('id', '<>', event.id)
    .executeTakeFirst();
  return newer !== undefined;
}

export async function eventDetail(session: Session, webhookId: number, seq: number): Promise<EventDetail> {
  const event = await findEvent(session, webhookId, seq);
  const summary = await session.db
    .selectFrom('relay_events')
    .select(SUMMARY)
    .where('seq', '=', seq)
    .executeTakeFirstOrThrow();
  const attempts = await session.db
    .selectFrom('relay_attempts')
    .select(['at', 'duration_ms as durationMs', 'delivered', 'status', 'summary', 'request', 'reply'])
    .where('seq', '=', seq)
    .orderBy('number', 'desc')
    .limit(100)
    .execute();
  const log = attempts.map((attempt) => ({ ...attempt, delivered: attempt.delivered === 1 }));
  return { ...summary, body: event.body, outdated: await isOutdated(session, event), log };
}

export async function lastSeq({ db }: Session, webhookId: number): Promise<number> {
  const row = await db
    .selectFrom('relay_events')
    .select('seq')
    .where('webhook_id', '=', webhookId)
    .orderBy('seq', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row?.seq ?? 0;
}

/** Queues copies at the end of the line. A deletion is followed by whatever has since taken its row id or its key. */
async function queueCopies(session: Session, webhookId: number, events: readonly EventRow[]): Promise<void> {
  await session.db
    .updateTable('relay_events')
    .set({ state: 'replayed' })
    .where(
      'seq',
      'in',
      givenList(
        session.engine,
        events.map(({ seq }) => seq),
      ),
    )
    .where('state', '=', 'failed')
    .execute();
  await addEvents(
    session,
    webhookId,
    events.map((event) => ({ ...event, replay_of: event.replay_of ?? event.seq })),
  );
  const deletions = events.filter(({ type }) => type === 'record.deleted');
  await sendAgain(
    session,
    webhookId,
    deletions.flatMap(({ row_id }) => row_id ?? []),
  );
  await sendHoldersAgain(
    session,
    webhookId,
    deletions.map(({ key_id }) => key_id),
  );
}

export async function replayEvent(session: Session, webhookId: number, seq: number, force: boolean): Promise<number> {
  const event = await findEvent(session, webhookId, seq);
  if (event.state === 'pending') throw new Refused(409, 'This event is still waiting to be sent.');
  if (!force && (await isOutdated(session, event)))
    throw new Refused(409, 'This record has a newer event. Replaying this one would put an old value over it.');
  await queueCopies(session, webhookId, [event]);
  return lastSeq(session, webhookId);
}

/**
 * Acts on the events that ran out of retries. None of them is outdated: a newer event of the same record marks a
 * failed one as superseded.
 */
export async function settleFailed(
  session: Session,
  webhookId: number,
  action: 'count' | 'replay' | 'dismiss',
  since: number,
): Promise<number> {
  const { db, engine } = session;
  const { rows } = await sql<{ seq: number }>`select seq from relay_events where state = 'failed'
    and webhook_id = ${webhookId} and type <> 'webhook.test' and finished_at >= ${since} order by seq`.execute(db);
  for (let start = 0; action !== 'count' && start < rows.length; start += 500) {
    const seqs = givenList(
      engine,
      rows.slice(start, start + 500).map(({ seq }) => seq),
    );
    if (action === 'dismiss')
      await db.updateTable('relay_events').set({ state: 'dismissed' }).where('seq', 'in', seqs).execute();
    else
      await queueCopies(
        session,
        webhookId,
        await db.selectFrom('relay_events').selectAll().where('seq', 'in', seqs).orderBy('seq').execute(),
      );
  }
  return rows.length;
}

/**
 * Deletes some events that were finished before the given time, and tells how many. What is pending or failed stays.
 * A record’s events finish in their order, so the proof that one is outdated is never pruned before it.
 */
export async function pruneEvents({ db }: Session, before: number): Promise<number> {
  const { numAffectedRows = 0n } = await sql`delete from relay_events where seq in (
    select seq from relay_events where seq < coalesce(
        (select seq from relay_events where created_at >= ${before} order by seq limit 1), ${Number.MAX_SAFE_INTEGER})
      and state <> 'pending' and (state <> 'failed' or type = 'webhook.test') and finished_at < ${before}
    order by seq limit 2000)`.execute(db);
  return Number(numAffectedRows);
}
