import { setImmediate as nextTurn } from 'node:timers/promises';
import * as z from 'zod';
import { parseCells, parseJson, recordSchema } from '../../filemaker/json.ts';
import { readEntry } from '../../mirror/catalog.ts';
import { MirrorError } from '../../mirror/mirror-error.ts';
import { MirrorTable, type Change, type WriteResult } from '../../mirror/table.ts';
import { errorText } from '../../node/error-text.ts';
import { MIRROR_PARALLEL } from '../../webhooks/relayed/definition.ts';
import { someOf } from '../../webhooks/text/format.ts';
import { readJob, type RelayContext } from '../jobs/job.ts';
import type { QueuedEvent } from '../store/outbox.ts';
import { getWebhook, type StoredWebhook } from '../store/webhooks.ts';
import type { Destination, Outcome } from './destination.ts';
import { claimMirror, fillAfresh, mirrorTarget, ownerId, type MirrorDefinition } from './mirror-claim.ts';
import { watchMirror } from './mirror-watch.ts';

const bodySchema = z.object({ data: z.object({ record: recordSchema }) });

interface Waiting {
  /** Absent for an event that changes no row. */
  change: Change | undefined;
  resolve: (outcome: Outcome) => void;
}

/** An event that was made for a former destination may have another shape. The fill sends its record anyway. */
function changeOf({ type, row_id: rowId, mod_id: modId, body }: QueuedEvent): Change | undefined {
  if (rowId === null) return undefined;
  if (type === 'record.deleted') return { rowId };
  const values = bodySchema.safeParse(parseJson(body, true)).data?.data.record;
  if (!values) return undefined;
  parseCells(values);
  return { rowId, modId: modId ?? 0, values };
}

/** Writes the events that arrive together in one transaction. */
export class MirrorWriter implements Destination {
  readonly parallel = MIRROR_PARALLEL;
  readonly close: () => Promise<void>;
  readonly #context: RelayContext;
  readonly #webhook: StoredWebhook;
  readonly #definition: MirrorDefinition;
  #waiting: Waiting[] = [];
  #isWriting = false;
  #open: { table: MirrorTable; basis: string } | undefined;
  /** After a failure, and for a test, the table itself is looked at: someone may have dropped it or a column. */
  #isInDoubt = false;

  constructor(context: RelayContext, webhook: StoredWebhook, definition: MirrorDefinition) {
    this.#context = context;
    this.#webhook = webhook;
    this.#definition = definition;
    this.close = watchMirror(context, webhook, definition.to);
  }

  send(event: QueuedEvent): Promise<Outcome> {
    return new Promise((resolve) => {
      this.#waiting.push({ change: changeOf(event), resolve });
      if (!this.#isWriting) void this.#writeAll();
    });
  }

  async #writeAll(): Promise<void> {
    this.#isWriting = true;
    // Waiting for the next turn lets the events that are handed over together join one batch.
    for (await nextTurn(); this.#waiting.length > 0; await nextTurn()) {
      const batch = this.#waiting.splice(0);
      this.#isInDoubt ||= batch.some(({ change }) => !change);
      const result = await this.#write(batch.flatMap(({ change }) => change ?? [])).catch((error: unknown) => {
        this.#isInDoubt = true;
        return errorText(error);
      });
      for (const { change, resolve } of batch) resolve(this.#outcome(change, result));
    }
    this.#isWriting = false;
  }

  async #write(changes: Change[]): Promise<WriteResult> {
    const table = await this.#table();
    // An event from before a field was added or renamed leaves that column as it is.
    const groups = new Map<string, Change[]>([['', []]]);
    for (const change of changes) {
      const lacking = table.columns.filter(({ field }) => change.values && !Object.hasOwn(change.values, field));
      const key = lacking.map(({ name }) => name).join();
      if (!groups.get(key)?.push(change)) groups.set(key, [change]);
    }
    const all: WriteResult = { refused: new Map(), raw: new Map(), deleted: 0 };
    for (const [key, group] of groups) {
      const lacking = new Set(key.split(','));
      const { refused, raw } = await table.write(group, {
        columns: table.columns.filter(({ name }) => !lacking.has(name)),
      });
      all.refused = new Map([...all.refused, ...refused]);
      all.raw = new Map([...all.raw, ...raw]);
    }
    this.#isInDoubt = false;
    return all;
  }

  /** The table, with a column for each field of the schema that the relay saw last. */
  async #table(): Promise<MirrorTable> {
    const context = this.#context;
    const { id, revision } = this.#webhook;
    const { key, to } = this.#definition;
    const current = await getWebhook(context.store, id);
    const basis = JSON.stringify([id, revision, current.reading.schema]);
    if (this.#open?.basis === basis && !this.#isInDoubt) return this.#open.table;
    if (current.revision !== revision) throw new MirrorError('The webhook was edited meanwhile.');

    const target = mirrorTarget(context, to);
    const entry = this.#isInDoubt ? undefined : await target.read((session) => readEntry(session, to.table));
    // With the columns on record, waiting events can be written while FileMaker is down.
    const isKnown = entry?.owner === ownerId(context, key) && entry.state.basis === basis;
    if (!isKnown) context.database.schema.forget();
    const table = isKnown
      ? new MirrorTable(target, to.table, entry)
      : await claimMirror(context, this.#definition, basis);
    if (table.rewriteAfter !== null) {
      await fillAfresh(context, to, table, (step) =>
        context.store.write(async (session) => step(session, (await getWebhook(session, id, 'lock')).id)),
      );
      context.wake(readJob(id));
    }
    this.#open = { table, basis };
    return table;
  }

  #outcome(change: Change | undefined, result: WriteResult | string): Outcome {
    const { mirror, table } = this.#definition.to;
    const action = !change ? 'Check' : `${change.values ? 'Write' : 'Delete'} row ${change.rowId} of`;
    const shared = { status: null, request: `${action} the table ${table} in the mirror ${mirror}`, reply: '' };
    if (typeof result === 'string') return { ...shared, result: 'down', isOutage: true, summary: result };
    if (!change) return { ...shared, result: 'delivered', summary: 'The table is ready' };
    const refusal = result.refused.get(change.rowId);
    if (refusal) return { ...shared, result: 'refused', summary: refusal };
    const raw = result.raw.get(change.rowId);
    const written = raw ? `Written, with ${someOf(raw)} kept raw` : 'Written';
    return { ...shared, result: 'delivered', summary: change.values ? written : 'Deleted' };
  }
}
