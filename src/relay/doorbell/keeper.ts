import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { digest } from '../../webhooks/definition/digest.ts';
import { addIdentity, DOORBELL_HEADER, headerOf } from '../../webhooks/definition/identity.ts';
import { SECRET_HEADER } from '../../webhooks/definition/secrets.ts';
import { hideUrlSecrets } from '../../webhooks/definition/url-secrets.ts';
import {
  addAndReadBack,
  deleteVerified,
  isStoredAs,
  listWebhooks as listDirect,
  reread,
} from '../../webhooks/edit/manage.ts';
import { formatDuration } from '../../webhooks/text/duration.ts';
import { readJob, type RelayContext } from '../jobs/job.ts';
import { forgetDoorbell, listDoorbells, saveDoorbell, type StoredDoorbell } from '../store/doorbells.ts';
import { askForSweep, listWebhooks, lockWebhooksOfTable, type StoredWebhook } from '../store/webhooks.ts';
import { ringPath } from './rings.ts';

/** Rings are only hints, so a queue of more than this is thrown away rather than left to grow on the server. */
const LONGEST_QUEUE = 1000;

/** What is known of one table's doorbell since this relay took charge of it. */
interface Watch {
  /** The stored time of the latest ring. It is only compared for a change, as another machine may have written it. */
  rangAt: number;
  /** Since when entries have waited in its queue with no ring arriving. */
  stuckSince?: number;
  nextProofAt: number;
  /** When the test ring under way counts as lost. */
  proofEnds?: number;
  lastError?: string;
}

/** Keeps one doorbell on each watched table, and finds out whether it rings. */
export class DoorbellKeeper {
  readonly #context: RelayContext;
  /** Where FileMaker should call. Without it the relay has no doorbells, and only sweeps. */
  readonly #url: string | undefined;
  readonly #watches = new Map<string, Watch>();
  #nextCheckAt = 0;
  #loginRetryAt = 0;

  constructor(context: RelayContext, url: string | undefined) {
    this.#context = context;
    this.#url = url;
  }

  async look(signal: AbortSignal): Promise<void> {
    const { store, timings, sweepEveryMs } = this.#context;
    const webhooks = this.#url ? await listWebhooks(store) : [];
    const tables = new Set(webhooks.map(({ definition }) => definition.table));
    const stored = new Map((await listDoorbells(store)).map((doorbell) => [doorbell.table, doorbell]));
    for (const table of new Set([...tables, ...stored.keys()])) {
      if (tables.has(table)) await this.#noteRings(table, stored.get(table));
      else {
        await store.write((session) => forgetDoorbell(session, table));
        this.#watches.delete(table);
        this.#nextCheckAt = 0;
      }
    }
    if (Date.now() < this.#loginRetryAt) return;
    try {
      if (Date.now() >= this.#nextCheckAt) {
        this.#nextCheckAt = Date.now() + Math.min(timings.doorbellCheck, sweepEveryMs);
        await this.#install(stored, signal);
      }
      for (const [table, watch] of this.#watches) {
        // During a first sweep, a test ring would pass for a new record.
        const isFilling = ({ definition, reading }: StoredWebhook): boolean =>
          definition.table === table && !reading.filled;
        if (Date.now() >= watch.nextProofAt && !webhooks.some(isFilling)) await this.#ring(table, watch, signal);
      }
    } catch (error) {
      // The readers report a server that cannot be reached or a login that is refused.
      if (!(error instanceof FileMakerError)) throw error;
      if (hasKind(error, 'credentials')) this.#loginRetryAt = Date.now() + timings.loginRetry;
      if (hasKind(error, 'too-old')) for (const table of tables) await this.#markSilent(table, error.message);
    }
  }

  #specFor(table: string): WebhookSpec {
    const { id, doorbellSecret } = this.#context.store;
    const spec = addIdentity(
      // It names no field, so it cannot freeze.
      {
        table,
        url: `${this.#url}${ringPath(table)}`,
        select: 'ROWID,ROWMODID',
        filter: '',
        notifySchemaChanges: true,
        headers: { [SECRET_HEADER]: doorbellSecret },
      },
      { name: `Relay doorbell for ${table}`, key: `doorbell-${id}-${digest(table)}` },
    );
    return { ...spec, headers: { ...spec.headers, [DOORBELL_HEADER]: id } };
  }

  async #noteRings(table: string, stored: StoredDoorbell | undefined): Promise<void> {
    const { store, timings, log } = this.#context;
    const now = Date.now();
    const rangAt = stored?.rangAt ?? 0;
    const watch = this.#watches.get(table);
    if (!watch || stored?.blocked) this.#nextCheckAt = Math.min(this.#nextCheckAt, watch ? now + timings.poll : 0);
    if (!watch) {
      // What was found out about another address says nothing about this one.
      if (stored?.trouble && stored.trouble.nextStep !== this.#advice())
        await store.write((session) => saveDoorbell(session, table, { state: 'unproven', trouble: null }));
      this.#watches.set(table, { rangAt, nextProofAt: Infinity });
    } else if (rangAt !== watch.rangAt) {
      this.#watches.set(table, { rangAt, nextProofAt: now + timings.proofEvery });
      if (stored?.state === 'ringing') return;
      await store.write((session) => saveDoorbell(session, table, { state: 'ringing', trouble: null }));
      log(`The doorbell for ${table} rings.`);
    } else if (now > (watch.proofEnds ?? Infinity)) {
      watch.proofEnds = undefined;
      await this.#markSilent(table, watch.lastError ?? `A test ring did not arrive within ${timings.proof / 1000} s.`);
    }
  }

  /** Makes the server's list match the watched tables. */
  async #install(stored: Map<string, StoredDoorbell>, signal: AbortSignal): Promise<void> {
    const { database, store } = this.#context;
    const listed = (await database.webhooks.list({ signal })).webhooks;
    const standing = new Set<string>();
    for (const doorbell of listed.filter(({ headers }) => headerOf(headers, DOORBELL_HEADER) === store.id)) {
      const { table } = doorbell;
      const watch = this.#watches.get(table);
      const isRight = watch && !standing.has(table) && isStoredAs(doorbell, this.#specFor(table));
      if (isRight && !this.#isJammed(doorbell, watch, stored.get(table))) standing.add(table);
      else await deleteVerified(database, await reread(database, doorbell, signal));
    }
    for (const [table, watch] of this.#watches) {
      if (!standing.has(table)) await this.#add(table, watch, listed, stored.get(table));
      else if (watch.nextProofAt === Infinity) watch.nextProofAt = 0;
    }
  }

  /** Only deleting a webhook clears its queue. */
  #isJammed({ queue }: Webhook, watch: Watch, stored: StoredDoorbell | undefined): boolean {
    const { proof, proofEvery } = this.#context.timings;
    watch.lastError = queue[0]?.errorMessage || watch.lastError;
    watch.stuckSince = queue.length > 0 ? (watch.stuckSince ?? Date.now()) : undefined;
    const stuckFor = Date.now() - (watch.stuckSince ?? Infinity);
    if (stored?.blocked) return true;
    return stored?.state === 'silent' ? queue.length > LONGEST_QUEUE || stuckFor > proofEvery : stuckFor > proof;
  }

  async #add(table: string, watch: Watch, listed: Webhook[], stored: StoredDoorbell | undefined): Promise<void> {
    const { database, store, wake } = this.#context;
    try {
      await addAndReadBack(database, this.#specFor(table), listed);
    } catch (error) {
      if (!isRefusal(error) && !hasKind(error, 'privilege', 'server')) throw error;
      return this.#markSilent(
        table,
        `FileMaker refused to add it. ${error instanceof FileMakerError ? (error.detail ?? error.message) : ''}`,
      );
    }
    Object.assign(watch, { stuckSince: undefined, nextProofAt: 0 });
    const webhookIds = await store.write(async (session) => {
      const ids = await lockWebhooksOfTable(session, table);
      // Nothing rang while the table had no doorbell.
      for (const id of ids) await askForSweep(session, id, { schema: stored !== undefined });
      await saveDoorbell(session, table, { blocked: 0, ...(stored?.state !== 'silent' && { state: 'unproven' }) });
      return ids;
    });
    for (const id of webhookIds) wake(readJob(id));
  }

  /** Has FileMaker ring for any one record. That causes a read, and no event. */
  async #ring(table: string, watch: Watch, signal: AbortSignal): Promise<void> {
    const { database, timings } = this.#context;
    watch.nextProofAt = Date.now() + timings.proof * 3;
    const [rowId] = await database.records.rowIds(table, { top: 1 }, { signal });
    const doorbell = (await listDirect(database)).find((each) => isStoredAs(each, this.#specFor(table)));
    if (!doorbell || (rowId === undefined && doorbell.queue.length === 0)) return;
    watch.proofEnds ??= Date.now() + timings.proof;
    // What waits in the queue is test enough.
    if (rowId === undefined || doorbell.queue.length > 0) return;
    await database.webhooks.invoke(doorbell, [rowId]).catch(async (error: unknown) => {
      if (!(error instanceof FileMakerError)) throw error;
      if (hasKind(error, 'receiver')) await this.#markSilent(table, error.detail ?? error.message);
      // Any other failure says nothing about the way from FileMaker to the relay.
      watch.proofEnds = undefined;
    });
  }

  #advice(): string {
    return `FileMaker must be able to reach ${hideUrlSecrets(this.#url ?? '')}. Set --doorbell-host or --doorbell-url, and check the firewall.`;
  }

  async #markSilent(table: string, reason: string): Promise<void> {
    const { store, log, sweepEveryMs } = this.#context;
    if ((await listDoorbells(store)).some((each) => each.table === table && each.state === 'silent')) return;
    const trouble = {
      cause: `The doorbell for ${table} does not ring, so changes wait for the next sweep, ${formatDuration(sweepEveryMs)} or more. (${reason.trim()})`,
      nextStep: this.#advice(),
      since: Date.now(),
    };
    await store.write((session) => saveDoorbell(session, table, { state: 'silent', trouble: JSON.stringify(trouble) }));
    log(`${trouble.cause} ${trouble.nextStep}`);
  }
}
