// Relays on one Postgres share their jobs through leases. Only the database's clock is trusted for them.
import { sql } from 'kysely';
import { givenList } from '../../sql/connection.ts';
import type { Session } from './store.ts';

const NOW = sql<number>`(extract(epoch from clock_timestamp()) * 1000)::bigint`;

/** Renews what this relay holds, and takes free jobs up to its fair share. Gives the jobs that are now its own. */
export async function renewLeases(
  session: Session,
  owner: string,
  jobs: readonly string[],
  leaseMs: number,
): Promise<{ held: string[]; share: number }> {
  const { db } = session;
  // One relay at a time, so that two never deadlock over the same rows.
  await sql`lock table relay_leases in exclusive mode`.execute(db);
  const expires_at = sql<number>`${NOW} + ${leaseMs}`;
  await db.updateTable('relay_leases').set({ expires_at }).where('owner', '=', owner).execute();
  await db.deleteFrom('relay_leases').where('expires_at', '<', NOW).execute();
  const leases = await db.selectFrom('relay_leases').select(['job', 'owner']).execute();

  const share = Math.ceil(jobs.length / new Set([owner, ...leases.map((lease) => lease.owner)]).size);
  const owners = new Map(leases.map((lease) => [lease.job, lease.owner]));
  const mine = jobs.filter((job) => owners.get(job) === owner);
  const taken = jobs.filter((job) => !owners.has(job)).slice(0, Math.max(0, share - mine.length));
  // The lease on its own name shows the others that a relay with no job yet is there.
  const added = [...taken, ...(owners.has(owner) ? [] : [owner])];
  if (added.length > 0)
    await db
      .insertInto('relay_leases')
      .values(added.map((job) => ({ job, owner, expires_at })))
      .execute();
  const held = jobs.filter((job) => mine.includes(job) || taken.includes(job));
  await releaseLeases(session, owner, [...held, owner]);
  return { held, share };
}

/** Lets go of all but the given jobs. */
export async function releaseLeases(
  { db, engine }: Session,
  owner: string,
  keep: readonly string[] = [],
): Promise<void> {
  await db
    .deleteFrom('relay_leases')
    .where('owner', '=', owner)
    .$if(keep.length > 0, (query) => query.where('job', 'not in', givenList(engine, keep)))
    .execute();
}

export async function holdsLease({ db }: Session, owner: string, job: string): Promise<boolean> {
  const lease = await db.selectFrom('relay_leases').select('owner').where('job', '=', job).executeTakeFirst();
  return lease?.owner === owner;
}
