import { Job, readJob, sendJob, SUPERVISOR_JOB, UPKEEP_JOB, type RelayContext } from './jobs/job.ts';
import { Reader } from './read/reader.ts';
import { Sender } from './send/sender.ts';
import { releaseLeases, renewLeases } from './store/leases.ts';
import { listWebhooks } from './store/webhooks.ts';

/** A job stops this far into its lease, so that it is over before another relay may take it. */
const USABLE_SHARE_OF_LEASE = 0.7;
const RENEWALS_PER_LEASE = 5;

interface Wanted {
  revision: number;
  create: () => Job;
}

/** Runs the jobs that are this relay's, and starts each afresh when its webhook is edited. */
export class Supervisor extends Job {
  readonly #createUpkeep: () => Job;
  readonly #running = new Map<string, { job: Job; revision: number; ending?: Promise<void> }>();
  #lease = { jobs: new Set<string>(), share: Infinity, wanted: '', renewAt: 0, ends: Infinity };
  #reportedTrouble = false;

  constructor(context: RelayContext, createUpkeep: () => Job) {
    super(SUPERVISOR_JOB, context);
    this.#createUpkeep = createUpkeep;
  }

  wakeJob(name: string): void {
    (name === this.name ? this : this.#running.get(name)?.job)?.wake();
  }

  protected async step(): Promise<void> {
    const { store, timings, log } = this.context;
    if (store.trouble) {
      if (!this.#reportedTrouble) log(`${store.trouble.cause} ${store.trouble.nextStep}`);
      this.#reportedTrouble = true;
      await this.sleeper.sleep(timings.poll * 2);
      await store.recover();
      log('The store works again. Sweeping to catch up.');
      this.#reportedTrouble = false;
    }
    const wanted = new Map<string, Wanted>([[UPKEEP_JOB, { revision: 0, create: this.#createUpkeep }]]);
    for (const webhook of await listWebhooks(store)) {
      const { id, revision } = webhook;
      wanted.set(readJob(id), { revision, create: () => new Reader(this.context, webhook) });
      wanted.set(sendJob(id), { revision, create: () => new Sender(this.context, webhook) });
    }
    if (store.engine === 'postgres') await this.#renew([...wanted.keys()]);
    else this.#lease.jobs = new Set(wanted.keys());

    const { jobs, ends } = this.#lease;
    for (const [name, { job, revision }] of this.#running) {
      // Once a lease has lapsed, another relay may have done some of the job, so what it remembers is stale.
      if (jobs.has(name) && wanted.get(name)?.revision === revision && performance.now() < job.leaseEnds)
        job.leaseEnds = ends;
      else void this.#end(name);
    }
    for (const [name, { revision, create }] of wanted) {
      if (!jobs.has(name) || this.#running.has(name)) continue;
      const job = create();
      job.leaseEnds = ends;
      this.#running.set(name, { job, revision });
      job.start();
    }
    await this.#handOverSurplus();
    await this.sleeper.sleep(timings.poll);
  }

  protected override async finish(): Promise<void> {
    const { store, instance } = this.context;
    await Promise.all([...this.#running.keys()].map((name) => this.#end(name)));
    if (store.engine === 'postgres') await store.write((session) => releaseLeases(session, instance));
  }

  async #renew(names: string[]): Promise<void> {
    const { store, instance, timings } = this.context;
    const [wanted, now] = [names.join(), performance.now()];
    if (wanted === this.#lease.wanted && now < this.#lease.renewAt) return;
    const { held, share } = await store.write((session) => renewLeases(session, instance, names, timings.lease));
    const [renewAt, ends] = [now + timings.lease / RENEWALS_PER_LEASE, now + timings.lease * USABLE_SHARE_OF_LEASE];
    this.#lease = { jobs: new Set(held), share, wanted, renewAt, ends };
  }

  /** Leaves to another relay what is beyond this one's share. The upkeep stays, as moving it replaces the doorbells. */
  async #handOverSurplus(): Promise<void> {
    const { store, instance } = this.context;
    const { jobs, share } = this.#lease;
    const surplus = [...jobs].slice(Math.max(share, 1));
    if (surplus.length === 0) return;
    await Promise.all(surplus.map((name) => this.#end(name)));
    for (const name of surplus) jobs.delete(name);
    await store.write((session) => releaseLeases(session, instance, [...jobs, instance]));
  }

  async #end(name: string): Promise<void> {
    const entry = this.#running.get(name);
    if (!entry) return;
    await (entry.ending ??= entry.job.stop().then(() => {
      this.#running.delete(name);
      this.wake();
    }));
  }
}
