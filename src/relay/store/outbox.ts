// The events as a queue. States are written into the SQL, since SQLite picks a partial index only for a literal.
import { randomUUID } from 'node:crypto';
import { sql, type RawBuilder, type Selectable } from 'kysely';
import { givenList, givenRows } from '../../sql/connection.ts';
import type { EventState } from '../../webhooks/relayed/api.ts';
import type { Session } from './store.ts';
import type { Tables } from './tables.ts';

type EventRow = Selectable<Tables['relay_events']>;
export type NewEvent = Pick<EventRow, 'type' | 'body'> &
  Partial<Pick<EventRow, 'id' | 'row_id' | 'mod_id' | 'key' | 'key_id' | 'replay_of'>>;
export type QueuedEvent = Pick<
  EventRow,
  'seq' | 'id' | 'type' | 'row_id' | 'mod_id' | 'body' | 'attempts' | 'first_attempt_at'
>;

export interface AttemptResult extends Omit<Tables['relay_attempts'], 'delivered'> {
  state: EventState;
  due_at: number;
}

/**
 * Whether the waiting event `later` makes `earlier` needless. A deletion is needless only if the same record returns
 * under the same key, as a receiver that goes by key would otherwise keep the old one.
 */
const takesPlaceOf = (earlier: string): RawBuilder<boolean> => sql`later.state = 'pending'
  and later.webhook_id = ${sql.ref(`${earlier}.webhook_id`)} and later.row_id = ${sql.ref(`${earlier}.row_id`)}
  and later.seq > ${sql.ref(`${earlier}.seq`)} and (${sql.ref(`${earlier}.type`)} <> 'record.deleted'
    or coalesce(later.key_id, '') = coalesce(${sql.ref(`${earlier}.key_id`)}, ''))`;

/** Among the events that `which` picks, retires those that a newer one stands in for. */
async function supersede({ db, engine }: Session, which: RawBuilder<boolean>): Promise<void> {
  const { rows } = await sql<{ webhook_id: number; row_id: number; type: string }>`
    update relay_events set state = 'superseded', finished_at = ${Date.now()}
    where ${which} and exists (select 1 from relay_events later where ${takesPlaceOf('relay_events')})
    returning webhook_id, row_id, type`.execute(db);
  const uncreated = rows.filter(({ type }) => type === 'record.created');
  if (!uncreated[0]) return;
  // The receiver never took the creation, so the event that stands in for it must be one.
  await sql`update relay_events set type = 'record.created',
      body = replace(substr(body, 1, 24), '{"type":"record.updated"', '{"type":"record.created"') || substr(body, 25)
    where type = 'record.updated' and seq in (
      select min(seq) from relay_events where state = 'pending' and webhook_id = ${uncreated[0].webhook_id}
        and row_id in ${givenList(
          engine,
          uncreated.map((row) => row.row_id),
        )} group by row_id)`.execute(db);
}

/** A test is due ahead of any backlog, since a person waits for it. */
export async function addEvents(session: Session, webhookId: number, events: readonly NewEvent[]): Promise<void> {
  if (events.length === 0) return;
  const { db, engine } = session;
  const now = Date.now();
  const given = givenRows(
    engine,
    {
      id: 'text',
      type: 'text',
      row_id: 'bigint',
      mod_id: 'bigint',
      key: 'text',
      key_id: 'text',
      body: 'text',
      replay_of: 'bigint',
    },
    events.map(({ id, type, row_id = null, mod_id = null, key = null, key_id = null, body, replay_of = null }) => [
      id ?? `msg_${randomUUID().replaceAll('-', '')}`,
      type,
      row_id,
      mod_id,
      key,
      key_id,
      body,
      replay_of,
    ]),
  );
  await sql`insert into relay_events
      (webhook_id, id, type, row_id, mod_id, key, key_id, body, replay_of, state, created_at, due_at)
    select ${webhookId}, id, type, row_id, mod_id, key, key_id, body, replay_of, 'pending', ${now},
      case when type = 'webhook.test' then 0 else cast(${now} as bigint) end
    from ${given} order by place`.execute(db);

  const rowIds = events.flatMap(({ row_id }) => row_id ?? []);
  if (rowIds.length === 0) return;
  const ofTheseRows = sql<boolean>`webhook_id = ${webhookId} and row_id in ${givenList(engine, rowIds)}`;
  await supersede(session, sql`state = 'failed' and ${ofTheseRows}`);
  // Someone may have corrected the record that was refused. Its new event must not wait out the old one's pause.
  await sql`update relay_events set due_at = ${now} where state = 'pending' and ${ofTheseRows} and attempts > 0`.execute(
    db,
  );
}

const IS_NOT_HELD = sql`not exists (select 1 from relay_holds hold
  where hold.webhook_id = event.webhook_id and hold.row_id = event.row_id)`;

/** An event waits for its record's release, for the earlier events of its record, and for an earlier deletion of its key. */
const IS_FIRST_IN_LINE = sql`${IS_NOT_HELD}
  and not exists (select 1 from relay_events earlier where earlier.state = 'pending'
    and earlier.webhook_id = event.webhook_id and earlier.row_id = event.row_id and earlier.seq < event.seq)
  and not exists (select 1 from relay_events earlier where earlier.state = 'pending' and earlier.type = 'record.deleted'
    and earlier.webhook_id = event.webhook_id and earlier.key_id = event.key_id and earlier.seq < event.seq)`;

const QUEUED = sql`seq, id, type, row_id, mod_id, body, attempts, first_attempt_at`;

/** The events that may be sent now, other than those `taken` already. */
export async function dueEvents(
  { db, engine }: Session,
  webhookId: number,
  taken: readonly number[],
  limit: number,
): Promise<QueuedEvent[]> {
  const { rows } = await sql<QueuedEvent>`select ${QUEUED} from relay_events event
    where state = 'pending' and webhook_id = ${webhookId} and due_at <= ${Date.now()}
      and seq not in ${givenList(engine, taken)} and ${IS_FIRST_IN_LINE}
    order by due_at, seq limit ${limit}`.execute(db);
  return rows;
}

/**
 * An event with which to probe a receiver that is down. One that was never tried comes first, since the receiver may
 * only be refusing the others: the `newest` of those, or else the oldest.
 */
export async function probeEvent(
  { db }: Session,
  webhookId: number,
  newest: boolean,
): Promise<QueuedEvent | undefined> {
  const order = newest ? sql`and attempts = 0 order by due_at desc, seq desc` : sql`order by due_at, seq`;
  const { rows } = await sql<QueuedEvent>`select ${QUEUED} from relay_events event
    where state = 'pending' and webhook_id = ${webhookId} and ${IS_FIRST_IN_LINE} ${order} limit 1`.execute(db);
  return rows[0];
}

export async function nextDueAt({ db }: Session, webhookId: number, after: number): Promise<number> {
  const { rows } = await sql<{ at: number | null }>`select min(due_at) as at from relay_events
    where state = 'pending' and webhook_id = ${webhookId} and due_at > ${after}`.execute(db);
  return rows[0]?.at ?? Infinity;
}

/** Ends the pause before the next retry, of the given events or of all. */
export async function retryNow({ db, engine }: Session, webhookId: number, seqs?: readonly number[]): Promise<void> {
  const now = Date.now();
  await sql`update relay_events set due_at = ${now} where state = 'pending' and webhook_id = ${webhookId}
    and due_at > ${now} ${seqs ? sql`and seq in ${givenList(engine, seqs)}` : sql``}`.execute(db);
}

export async function postponeEvent({ db }: Session, seq: number, until: number): Promise<void> {
  await db.updateTable('relay_events').set({ due_at: until }).where('seq', '=', seq).execute();
}

/** Safe to repeat, as it is after a commit whose answer was lost. */
export async function recordAttempts(session: Session, results: readonly AttemptResult[]): Promise<void> {
  if (results.length === 0) return;
  const { db, engine } = session;
  const rows = (
    columns: Partial<Record<keyof AttemptResult, 'bigint' | 'text'>>,
    cells: (result: AttemptResult) => (string | number | null)[],
  ): RawBuilder<unknown> => givenRows(engine, columns, results.map(cells));
  const attempts = rows(
    {
      seq: 'bigint',
      number: 'bigint',
      at: 'bigint',
      duration_ms: 'bigint',
      state: 'text',
      status: 'bigint',
      summary: 'text',
      request: 'text',
      reply: 'text',
    },
    (each) => [
      each.seq,
      each.number,
      each.at,
      each.duration_ms,
      each.state,
      each.status,
      each.summary,
      each.request,
      each.reply,
    ],
  );
  await sql`insert into relay_attempts (seq, number, at, duration_ms, delivered, status, summary, request, reply)
    select seq, number, at, duration_ms, case when state = 'delivered' then 1 else 0 end, status, summary, request, reply
    from ${attempts} where true on conflict do nothing`.execute(db);
  const outcomes = rows(
    { seq: 'bigint', number: 'bigint', at: 'bigint', state: 'text', due_at: 'bigint', summary: 'text' },
    (each) => [each.seq, each.number, each.at, each.state, each.due_at, each.summary],
  );
  await sql`update relay_events set state = given.state, attempts = given.number, due_at = given.due_at,
      summary = given.summary, first_attempt_at = coalesce(first_attempt_at, given.at),
      finished_at = case when given.state <> 'pending' then given.at end
    from ${outcomes} where relay_events.seq = given.seq`.execute(db);
}

/** After failed attempts: lets a newer event of the same record go in place of each. */
export function supersedeFailures(session: Session, seqs: readonly number[]): Promise<void> {
  return supersede(session, sql`seq in ${givenList(session.engine, seqs)}`);
}

/** The keys that these events carry for records that no longer hold them, where no deletion of the key is waiting. */
export async function abandonedKeys({ db, engine }: Session, seqs: readonly number[]): Promise<string[]> {
  if (seqs.length === 0) return [];
  const { rows } = await sql<{ key_id: string }>`select key_id from relay_events event
    where seq in ${givenList(engine, seqs)} and type <> 'record.deleted' and key_id is not null
      and not exists (select 1 from relay_ledger entry where entry.webhook_id = event.webhook_id
        and entry.row_id = event.row_id and entry.key_id = event.key_id and entry.gone is null)
      and not exists (select 1 from relay_events later where later.state = 'pending' and later.type = 'record.deleted'
        and later.webhook_id = event.webhook_id and later.key_id = event.key_id)`.execute(db);
  return rows.map((row) => row.key_id);
}

export interface QueueFigures {
  pending: number;
  pendingSince: number | null;
  retrying: { seq: number; rowId: number | null; attempts: number; summary: string } | null;
  failed: number;
}

/** The events of held records count as pending, but neither as late nor as retrying. */
export async function queueFigures({ db }: Session, webhookId: number): Promise<QueueFigures> {
  const pending = sql`from relay_events event where state = 'pending' and webhook_id = ${webhookId}`;
  const hold = await db
    .selectFrom('relay_holds')
    .select('row_id')
    .where('webhook_id', '=', webhookId)
    .limit(1)
    .execute();
  // Without holds, the count reads nothing but one index.
  const flows = hold.length > 0 ? IS_NOT_HELD : sql`true`;
  const { rows } = await sql<{ pending: number; since: number | null; most: number | null; failed: number }>`
    select count(*) as pending, min(created_at) filter (where ${flows}) as since,
      max(attempts) filter (where ${flows}) as most, (select count(*) from relay_events
      where state = 'failed' and webhook_id = ${webhookId} and type <> 'webhook.test') as failed
    ${pending} and due_at >= 0`.execute(db);
  const [figures = { pending: 0, since: null, most: null, failed: 0 }] = rows;
  const worst = figures.most
    ? await sql<NonNullable<QueueFigures['retrying']>>`select seq, row_id as "rowId", attempts, summary
        ${pending} and due_at >= 0 and attempts >= ${figures.most} and ${flows} limit 1`.execute(db)
    : undefined;
  return {
    pending: figures.pending,
    pendingSince: figures.since,
    retrying: worst?.rows[0] ?? null,
    failed: figures.failed,
  };
}
