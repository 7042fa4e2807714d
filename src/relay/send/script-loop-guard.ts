import { hash } from 'node:crypto';
import { FileMakerError } from '../../filemaker/errors.ts';
import { cellText } from '../../filemaker/json.ts';
import { cellsJson } from '../../webhooks/reading/cells-json.ts';
import { modIdOf } from '../../webhooks/reading/table-reader.ts';
import type { RelayContext } from '../jobs/job.ts';
import { openSource, type Source } from '../read/source.ts';
import { holdRecord } from '../store/holds.ts';
import { postponeEvent, type QueuedEvent } from '../store/outbox.ts';
import type { Session } from '../store/store.ts';
import { getWebhook, type StoredWebhook } from '../store/webhooks.ts';
import type { Outcome } from './destination.ts';
import { LoopTrial, type Snapshot } from './script-loops.ts';

/** Bounds the memory. An entry stays if its record never has another event. */
const MOST_TRIALS = 200_000;
const TRIAL_LASTS_MS = 3_600_000;
/** The table's fields are read again after this long. */
const SOURCE_LASTS_MS = 60_000;

/** A record that cannot be read gives no evidence, which must not keep the script from running. */
function withoutEvidence(error: unknown): undefined {
  if (error instanceof FileMakerError) return undefined;
  throw error;
}

/** Watches what each call does to its record, and holds a record on which the script loops. */
export class LoopGuard {
  readonly #context: RelayContext;
  readonly #webhook: StoredWebhook;
  /** By row id, oldest first. */
  readonly #trials = new Map<number, { trial: LoopTrial; since: number }>();
  #source: { opened: Source; at: number } | undefined;

  constructor(context: RelayContext, webhook: StoredWebhook) {
    this.#context = context;
    this.#webhook = webhook;
  }

  /** Makes the call, unless the record must rest or be held. */
  async around(event: QueuedEvent, signal: AbortSignal, call: () => Promise<Outcome>): Promise<Outcome | 'deferred'> {
    const { row_id: rowId } = event;
    if (rowId === null) return call();
    const trial = this.#trials.get(rowId)?.trial;
    if (!trial) {
      const outcome = await call();
      // Most scripts leave their record alone, which one small read shows.
      const modId = outcome.isOutage ? undefined : await this.#modId(rowId, signal).catch(withoutEvidence);
      if (modId !== undefined && modId !== event.mod_id) this.#suspect(rowId);
      return outcome;
    }
    if (trial.takeFreeCall()) return call();
    if (Date.now() < trial.restUntil)
      return this.#defer((session) => postponeEvent(session, event.seq, trial.restUntil));

    const startedAt = Date.now();
    const before = await this.#snapshot(rowId, signal).catch(withoutEvidence);
    const verdict = before && trial.beforeCall(before, startedAt);
    if (verdict === 'loop') {
      await this.#defer((session) => holdRecord(session, this.#webhook.id, rowId));
      this.#trials.delete(rowId);
      return 'deferred';
    }
    const outcome = await call();
    if (verdict === 'busy') return outcome;
    const after = before && (await this.#snapshot(rowId, signal).catch(withoutEvidence));
    if (!after || !trial.afterCall(before, after, startedAt, Date.now())) this.#trials.delete(rowId);
    return outcome;
  }

  #suspect(rowId: number): void {
    const now = Date.now();
    for (const [oldest, { since }] of this.#trials) {
      if (this.#trials.size < MOST_TRIALS || now - since < TRIAL_LASTS_MS) break;
      this.#trials.delete(oldest);
    }
    if (this.#trials.size < MOST_TRIALS)
      this.#trials.set(rowId, { trial: new LoopTrial(this.#context.timings.loopRest), since: now });
  }

  async #defer(work: (session: Session) => Promise<void>): Promise<'deferred'> {
    await this.#context.store.write(async (session) => {
      await getWebhook(session, this.#webhook.id, 'lock');
      await work(session);
    });
    return 'deferred';
  }

  async #modId(rowId: number, signal: AbortSignal): Promise<number | undefined> {
    const { table } = this.#webhook.definition;
    const row = await this.#context.database.records.get(table, rowId, 'ROWID,ROWMODID', { signal });
    return row && Number.parseInt(cellText(row.values.ROWMODID), 10);
  }

  /** A record outside the filter has no values, so a script that moves it in and out shows too. */
  async #snapshot(rowId: number, signal: AbortSignal): Promise<Snapshot | undefined> {
    const { definition, fields } = this.#webhook;
    if (!this.#source || Date.now() - this.#source.at > SOURCE_LASTS_MS)
      this.#source = { opened: await openSource(this.#context.database, definition, fields, signal), at: Date.now() };
    const { reader, unselected } = this.#source.opened;
    const { rows, unsettled } = await reader.read([rowId]);
    const [row] = rows;
    if (unsettled.length > 0) return undefined;
    if (!row) {
      const modId = await this.#modId(rowId, signal);
      return modId === undefined ? undefined : { modId, values: '' };
    }
    const sent = Object.keys(row.values).filter((name) => !unselected.has(name) || fields.keys.includes(name));
    return { modId: modIdOf(row), values: hash('sha256', cellsJson(row.values, sent)) };
  }
}
