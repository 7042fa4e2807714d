import { hash } from 'node:crypto';
import { FileMakerError, isRefusal } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { Absence } from '../../webhooks/reading/table-reader.ts';
import { Job, readJob, sendJob, type RelayContext } from '../jobs/job.ts';
import { Refused } from '../store/refused.ts';
import { ledgerEntries } from '../store/ledger.ts';
import { addEvents } from '../store/outbox.ts';
import { addRung, nextRung, removeRung, type RungRow } from '../store/rung.ts';
import type { Session } from '../store/store.ts';
import { askForSweep, getWebhook, updateWebhook, type ReadProgress, type StoredWebhook } from '../store/webhooks.ts';
import { Burst } from './burst.ts';
import { applyReading, judgeDeletions, queueDeletions } from './compare.ts';
import { EventWriter } from './events.ts';
import { ReadFailures } from './failures.ts';
import { openSource, type Source } from './source.ts';
import { Sweep } from './sweep.ts';

/** Timed sweeps take at most one part in this many of FileMaker's time. */
const SWEEP_REST = 10;
/** Without a ring, the schema is read again at every so many sweeps: it can be megabytes on an older server. */
const SWEEPS_PER_SCHEMA = 10;

/** Reads one webhook's rung records and sweeps its table, and turns the differences from the ledger into events. */
export class Reader extends Job {
  /** As it was when this job started. An edit starts another. */
  readonly #webhook: StoredWebhook;
  readonly #writer: EventWriter;
  readonly #failures: ReadFailures;
  readonly #burst = new Burst();
  #source: Source | undefined;
  #sourceAt = 0;
  /** The sweep under way, and the requests that it answers. */
  #sweep: { pass: Sweep; asked: StoredWebhook; total: number | null } | undefined;
  #lastScanMs = 0;
  #nextTimedSweepAt = 0;
  #nextAskedSweepAt = 0;
  #lastRungId = 0;
  #nextRingsAt = 0;
  #mayHaveDeletions = false;

  constructor(context: RelayContext, webhook: StoredWebhook) {
    super(readJob(webhook.id), context);
    this.#webhook = webhook;
    this.#writer = new EventWriter(context.database.name, webhook.definition);
    this.#failures = new ReadFailures(context, this.stopping);
  }

  protected async step(): Promise<void> {
    const { store, timings } = this.context;
    const webhook = await getWebhook(store, this.#webhook.id);
    if (store.trouble || this.#failures.mustWait(webhook)) return this.sleeper.sleep(timings.poll);
    try {
      if (this.#sweep || this.#isSweepDue(webhook)) await this.#runSweep(webhook);
      const isRestingFromRings = Date.now() < this.#nextRingsAt;
      const hasMore = !isRestingFromRings && (await this.#readRings(webhook));
      if (!hasMore && this.#mayHaveDeletions) await this.#sendDeletions();
      this.#failures.clear();
      if (webhook.reading.trouble) await this.#saveProgress({ trouble: null });
      if (isRestingFromRings) await pause(this.#nextRingsAt - Date.now());
      else await this.sleeper.sleep(hasMore ? 0 : Math.min(timings.poll, this.#nextTimedSweepAt - Date.now()));
    } catch (error) {
      if (!(error instanceof FileMakerError) || this.stopping.aborted) throw error;
      if (isRefusal(error)) this.#source = undefined;
      const trouble = await this.#failures.note(error, webhook);
      if (trouble && !this.stopping.aborted) await this.#saveProgress({ trouble });
    }
  }

  #isDeepSweepDue({ definition, reading, deepSweepsAsked }: StoredWebhook): boolean {
    const isTime = Date.now() - reading.lastDeepSweepAt >= (definition.deepSweepEvery ?? Infinity) * 1000;
    return isTime || deepSweepsAsked > reading.deepSweepsDone;
  }

  #isSweepDue(webhook: StoredWebhook): boolean {
    const isAsked =
      webhook.sweepsAsked > webhook.reading.sweepsDone ||
      this.#isDeepSweepDue(webhook) ||
      this.#burst.wantsSweep(this.#lastScanMs, Date.now());
    return Date.now() >= (isAsked ? this.#nextAskedSweepAt : this.#nextTimedSweepAt);
  }

  async #runSweep(webhook: StoredWebhook): Promise<void> {
    const { store, database, sweepEveryMs, timings } = this.context;
    const { id, definition, reading } = webhook;
    if (!this.#sweep) {
      const isSchemaOld = Date.now() - this.#sourceAt > sweepEveryMs * SWEEPS_PER_SCHEMA;
      if (isSchemaOld || webhook.schemaChecksAsked > reading.schemaChecksDone) this.#source = undefined;
      // A renamed field must show even while no record changes.
      await this.#source?.reader.tryFields();
    }
    const source = await this.#openSource(webhook);
    if (!this.#sweep) {
      // Opening the source may have asked for a deep sweep.
      const asked = { ...(await getWebhook(store, id)), schemaChecksAsked: webhook.schemaChecksAsked };
      const total = reading.filled
        ? null
        : await database.records.count(source.table.name, source.reader.spec.filter, { signal: this.stopping });
      this.#sweep = { pass: new Sweep(this.#isDeepSweepDue(asked)), asked, total };
      this.#burst.noteSweep();
    }
    const { pass, asked, total } = this.#sweep;
    const resumedAt = pass.position;
    let shownAt = Date.now();
    for await (const suspects of pass.suspects(store, id, source)) {
      do {
        const batch = suspects.splice(0, this.#failures.batchSize(source.batchSize));
        if (batch.length > 0) await this.#read(source, batch, { quiet: !reading.filled && !definition.sendExisting });
        pass.noteRead(batch);
        await this.#readRings(webhook);
        // Only getting further than before shows that a failure is over.
        if (pass.position === resumedAt) continue;
        this.#failures.clear();
        if (Date.now() - shownAt < timings.poll) continue;
        await this.#saveProgress({ sweep: { rows: pass.rows, total, deep: pass.deep }, trouble: null });
        shownAt = Date.now();
      } while (suspects.length > 0);
    }
    if (pass.looksRenumbered && !pass.deep) await this.#change((session) => askForSweep(session, id, { deep: true }));
    const endedAt = Date.now();
    await this.#saveProgress({
      filled: true,
      sweep: null,
      lastSweep: { endedAt, durationMs: endedAt - pass.startedAt, rows: pass.rows, deep: pass.deep },
      sweepsDone: asked.sweepsAsked,
      schemaChecksDone: asked.schemaChecksAsked,
      ...((pass.deep || !reading.filled) && { deepSweepsDone: asked.deepSweepsAsked, lastDeepSweepAt: endedAt }),
    });
    this.#sweep = undefined;
    this.#lastScanMs = pass.scanMs;
    this.#nextTimedSweepAt = endedAt + Math.max(sweepEveryMs, pass.scanMs * SWEEP_REST);
    // Where every deletion rings without an id, sweeps must not follow one another without a break.
    this.#nextAskedSweepAt = Math.min(this.#nextTimedSweepAt, endedAt + pass.scanMs);
    await this.#sendDeletions();
  }

  /** Reads the schema, unless that was done since the last doubt, and acts on what has changed in it. */
  async #openSource({ id, definition, fields }: StoredWebhook): Promise<Source> {
    if (this.#source) return this.#source;
    const { database } = this.context;
    database.schema.forget();
    const table = await database.schema.table(definition.table);
    if (table) {
      const schema = hash(
        'sha256',
        JSON.stringify(table.fields.map(({ name, edmType }) => [name, edmType])),
        'base64url',
      );
      await this.#change(async (session, { reading }) => {
        if (schema === reading.schema) return;
        await updateWebhook(session, id, { reading: JSON.stringify({ ...reading, schema }) });
        if (reading.schema === null) return;
        // A new field or type changes records without raising their ROWMODID.
        await askForSweep(session, id, { deep: true });
        if (definition.notifySchemaChanges) await addEvents(session, id, [this.#writer.schemaChange(table)]);
      });
    }
    const source = await openSource(database, definition, fields, this.stopping);
    await this.#change((session) => updateWebhook(session, id, { fields: JSON.stringify(source.fields) }));
    this.#sourceAt = Date.now();
    return (this.#source = source);
  }

  /** Reads one batch of rung records, and tells whether there may be more. */
  async #readRings(webhook: StoredWebhook): Promise<boolean> {
    const { store, timings } = this.context;
    const source = await this.#openSource(webhook);
    const limit = this.#failures.batchSize(source.batchSize);
    const wasMidway = this.#lastRungId > 0;
    const rung = await nextRung(store, webhook.id, this.#lastRungId, limit);
    if (rung.length > 0)
      await this.#read(
        source,
        rung.map((row) => row.row_id),
        { rung },
      );
    this.#lastRungId = rung.length === limit ? (rung.at(-1)?.row_id ?? 0) : 0;
    if (rung.length > 0 && rung.length < limit) this.#nextRingsAt = Date.now() + timings.gatherRings;
    return rung.length === limit || wasMidway;
  }

  async #read(
    source: Source,
    rowIds: number[],
    { rung = [], quiet = false }: { rung?: RungRow[]; quiet?: boolean },
  ): Promise<void> {
    const { id } = this.#webhook;
    const { rows, unsettled } = await this.#failures.readBatch(rowIds.length, () => source.reader.read(rowIds));
    const seen = new Set([...rows.map(({ rowId }) => rowId), ...unsettled]);
    const unseen = await ledgerEntries(
      this.context.store,
      id,
      rowIds.filter((rowId) => !seen.has(rowId)),
    );
    const missed = [...unseen.values()].filter(({ gone }) => !gone).map(({ row_id }) => row_id);
    const absent = missed.length > 0 ? await source.reader.confirmAbsent(missed) : new Map<number, Absence>();
    await this.#change(async (session) => {
      await removeRung(session, id, rung);
      await applyReading(session, id, source, this.#writer, { rows, absent, quiet });
      await addRung(session, id, [...unsettled, ...missed.filter((rowId) => !absent.has(rowId))]);
    });
    this.#mayHaveDeletions ||= absent.size > 0;
    // Deletions make no burst: a sweep would find them all at once, and hold them as a mass deletion.
    if (rung.length > 0) this.#burst.noteRung(rows.length, Date.now());
  }

  async #sendDeletions(): Promise<void> {
    const { id } = this.#webhook;
    await this.#change(async (session, { reading }) => {
      const heldDeletions = await judgeDeletions(session, id, this.#writer, reading.heldDeletions !== null);
      if (heldDeletions ?? reading.heldDeletions)
        await updateWebhook(session, id, { reading: JSON.stringify({ ...reading, heldDeletions }) });
    });
    while (await this.#change((session, { reading }) => queueDeletions(session, id, this.#writer, reading.sweepsDone)))
      await this.sleeper.sleep(0);
    this.#mayHaveDeletions = false;
  }

  #saveProgress(changes: Partial<ReadProgress>): Promise<void> {
    return this.#change(async (session, { id, reading }) => {
      await updateWebhook(session, id, { reading: JSON.stringify({ ...reading, ...changes }) });
    });
  }

  /** Refused once the webhook has been edited, so that nothing read under the old definition is kept. */
  async #change<T>(work: (session: Session, webhook: StoredWebhook) => Promise<T>): Promise<T> {
    const { id, revision } = this.#webhook;
    const result = await this.change(id, (session, webhook) => {
      if (webhook.revision !== revision) throw new Refused(409, 'The webhook was edited.');
      return work(session, webhook);
    });
    this.context.wake(sendJob(id));
    return result;
  }
}
