// What the API does for mirrors: the columns ahead of saving, the table's figures, Verify and mending.
import { setTimeout as pause } from 'node:timers/promises';
import { countRawValues, physicalColumns, readEntry } from '../../mirror/catalog.ts';
import { SQL_TYPES, type Column } from '../../mirror/columns.ts';
import { MirrorError } from '../../mirror/mirror-error.ts';
import { MirrorSource } from '../../mirror/source.ts';
import { StoredRows } from '../../mirror/stored-rows.ts';
import { verifyTable } from '../../mirror/verify.ts';
import { errorText } from '../../node/error-text.ts';
import type { Engine } from '../../sql/connection.ts';
import { inBatches } from '../../webhooks/records/row-ids.ts';
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import {
  isEqual,
  type MirrorColumns,
  type MirrorPreview,
  type MirrorStatus,
  type Verification,
} from '../../webhooks/relayed/mirror-api.ts';
import { readJob, type RelayContext } from '../jobs/job.ts';
import { EventWriter } from '../read/events.ts';
import { asMirror, mirrorTarget, planMirror, ROWS_PER_STATEMENT, type MirrorDefinition } from '../send/mirror-claim.ts';
import { adoptRows, sendAgain } from '../store/ledger.ts';
import { addEvents } from '../store/outbox.ts';
import { Refused } from '../store/refused.ts';
import type { Session } from '../store/store.ts';
import { askForSweep, getWebhook, updateWebhook, type StoredWebhook } from '../store/webhooks.ts';

interface Check {
  revision: number;
  verification: Verification;
  /** The rows that differ. */
  rowIds: number[];
}

function describeColumns(engine: Engine, columns: readonly Column[]): MirrorColumns {
  return columns.map(({ field, name, kind }) => ({ field, name, type: SQL_TYPES[engine][kind] || 'integer or real' }));
}

function mirrorOf({ definition }: Pick<StoredWebhook, 'definition'>): MirrorDefinition {
  const mirror = asMirror(definition);
  if (!mirror) throw new Refused(409, 'This webhook’s destination is not a mirror.');
  return mirror;
}

/** The report lives in memory, but its verdict is stored, since a mirror that is known to differ is not healthy. */
async function saveVerdict(session: Session, { id, revision }: StoredWebhook, mirrorDiffers: boolean): Promise<void> {
  const current = await getWebhook(session, id, 'lock');
  if (current.revision === revision)
    await updateWebhook(session, id, { reading: JSON.stringify({ ...current.reading, mirrorDiffers }) });
}

export async function previewMirror(context: RelayContext, given: RelayedDefinition): Promise<MirrorPreview> {
  const definition = mirrorOf({ definition: given });
  const target = mirrorTarget(context, definition.to);
  const { columns, exists } = await planMirror(context, definition).catch((error: unknown) => {
    throw error instanceof MirrorError ? new Refused(400, error.message) : error;
  });
  const rows = exists ? await new StoredRows(target, definition.to.table).count() : null;
  return { columns: describeColumns(target.engine, columns), rows };
}

/** A comparison can take longer than a request may, so it runs by itself and the page asks how it stands. */
export class MirrorDesk {
  readonly #context: RelayContext;
  /** By webhook id. */
  readonly #checks = new Map<number, Check>();

  constructor(context: RelayContext) {
    this.#context = context;
  }

  async status(webhook: StoredWebhook): Promise<MirrorStatus> {
    const { to } = mirrorOf(webhook);
    const target = mirrorTarget(this.#context, to);
    const found = await target.read(async (session) => {
      const entry = await readEntry(session, to.table);
      if (!entry || !(await physicalColumns(session, to.table))) return undefined;
      return { columns: entry.state.columns, raw: await countRawValues(session, to.table) };
    });
    return {
      engine: target.engine,
      columns: describeColumns(target.engine, found?.columns ?? []),
      rows: found ? await new StoredRows(target, to.table).count() : null,
      raw: found?.raw ?? [],
      verification: this.#checkOf(webhook)?.verification ?? null,
    };
  }

  startVerifying(webhook: StoredWebhook): void {
    const definition = mirrorOf(webhook);
    if (this.#checkOf(webhook)?.verification.state === 'running') return;
    const verification = { state: 'running', compared: 0, total: null } as const;
    const check: Check = { revision: webhook.revision, verification, rowIds: [] };
    this.#checks.set(webhook.id, check);
    this.#verify(webhook, definition, check).catch((error: unknown) => {
      check.verification = { state: 'failed', cause: errorText(error) };
    });
  }

  /** The rows go the way of any change: read again, queued, and kept in the history. */
  async mend(webhook: StoredWebhook): Promise<void> {
    const { store, wake } = this.#context;
    const check = this.#checkOf(webhook);
    if (check?.verification.state !== 'done') throw new Refused(409, 'Verify the mirror first.');
    const { verification } = check;
    await store.write(async (session) => {
      const { id } = await getWebhook(session, webhook.id, 'lock');
      await saveVerdict(session, webhook, false);
      for (const rowIds of inBatches(check.rowIds, ROWS_PER_STATEMENT)) {
        await adoptRows(session, id, rowIds);
        await sendAgain(session, id, rowIds);
      }
      // A test event makes the writer add what the table lacks, even where no row differs.
      const { tableExists, missingColumns } = verification.report;
      if (!tableExists || missingColumns.length > 0) {
        await addEvents(session, id, [new EventWriter(this.#context.database.name, webhook.definition).test()]);
        await askForSweep(session, id, { schema: true });
      }
    });
    Object.assign(check, { verification: { ...verification, state: 'mending' }, rowIds: [] });
    wake(readJob(webhook.id));
  }

  #checkOf({ id, revision }: StoredWebhook): Check | undefined {
    const check = this.#checks.get(id);
    return check?.revision === revision ? check : undefined;
  }

  async #verify(webhook: StoredWebhook, definition: MirrorDefinition, check: Check): Promise<void> {
    const { store, database, timings, closing: signal } = this.#context;
    const target = mirrorTarget(this.#context, definition.to);
    database.schema.forget();
    const source = await MirrorSource.open(database, definition, { signal });
    const total = await database.records.count(source.table.name, source.reader.spec.filter, { signal });
    const { report, rowIds } = await verifyTable(source, target, definition.to.table, {
      onProgress: (compared) => (check.verification = { state: 'running', compared, total }),
      settle: () => pause(timings.poll * 3, undefined, { signal }),
    });
    await store.write((session) => saveVerdict(session, webhook, !isEqual(report)));
    check.verification = { state: 'done', endedAt: Date.now(), report };
    check.rowIds = rowIds;
  }
}
