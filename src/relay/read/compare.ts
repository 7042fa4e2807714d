// Turns what was read into ledger entries and events. Each function runs inside one transaction.
import { hash } from 'node:crypto';
import { findField } from '../../filemaker/schema.ts';
import { cellListJson, cellsJson } from '../../webhooks/reading/cells-json.ts';
import { isMassDeletion, MASS_DELETION_ROWS } from '../../webhooks/reading/mass-deletion.ts';
import type { NumberedRow } from '../../webhooks/reading/scan.ts';
import { modIdOf, type Absence } from '../../webhooks/reading/table-reader.ts';
import * as ledger from '../store/ledger.ts';
import { addEvents, type NewEvent } from '../store/outbox.ts';
import type { Session } from '../store/store.ts';
import { askForSweep, type ReadProgress } from '../store/webhooks.ts';
import type { EventWriter } from './events.ts';
import { haveSameFields, keyIdOf } from '../store/record-key.ts';
import type { Source } from './source.ts';

const DELETIONS_PER_COMMIT = 2000;

export interface Reading {
  rows: NumberedRow[];
  absent: Map<number, Absence>;
  /** Records that the ledger lacks enter it without an event, as in a first sweep without `sendExisting`. */
  quiet: boolean;
}

export async function applyReading(
  session: Session,
  webhookId: number,
  source: Source,
  writer: EventWriter,
  { rows, absent, quiet }: Reading,
): Promise<void> {
  const { keys } = source.fields;
  const known = await ledger.ledgerEntries(session, webhookId, [...rows.map(({ rowId }) => rowId), ...absent.keys()]);
  const entries: ledger.LedgerEntry[] = [];
  const deletions: NewEvent[] = [];
  const changes: NewEvent[] = [];
  // A mirror also holds each record's ROWMODID, and gives a field a new column when its type changes.
  const types = writer.isForMirror && source.fields.names.map((name) => findField(source.table, name)?.type).join();
  let sawRestore = false;
  for (const row of rows) {
    const names = Object.keys(row.values).filter((name) => !source.unselected.has(name));
    const record = cellsJson(row.values, names);
    const key = cellsJson(row.values, keys);
    const entry = {
      row_id: row.rowId,
      mod_id: modIdOf(row),
      key,
      key_id: keyIdOf(cellListJson(row.values, keys)),
      hash: hash('sha256', key + record + (types === false ? '' : modIdOf(row) + types), 'base64url').slice(0, 22),
      gone: null,
    };
    const before = known.get(row.rowId);
    // To a receiver that goes by key, a record with a new key is another record.
    const hasNewKey =
      before && writer.sendsDeletions && before.key_id !== entry.key_id && haveSameFields(before.key, key);
    if (before && (entry.mod_id < before.mod_id || (hasNewKey && entry.mod_id === before.mod_id))) sawRestore = true;
    if (hasNewKey) deletions.push(writer.deletion({ ...before, gone: 'deleted' }));
    if (before ? before.hash !== entry.hash : !quiet) {
      const type = before && !hasNewKey ? 'record.updated' : 'record.created';
      changes.push(writer.change(type, entry, { record, names, link: row.link }));
    }
    if (before?.hash !== entry.hash || before.mod_id !== entry.mod_id || before.gone) entries.push(entry);
  }
  for (const [rowId, gone] of absent) {
    const before = known.get(rowId);
    if (before) entries.push({ ...before, gone });
  }
  await ledger.writeLedger(session, webhookId, entries);
  await addEvents(session, webhookId, [...deletions, ...changes]);
  // No edit lowers ROWMODID, or changes a key without raising it. After a restore, an equal one proves nothing.
  if (sawRestore) await askForSweep(session, webhookId, { deep: true });
  const sent = new Set(changes.map(({ key_id }) => key_id));
  await ledger.sendHoldersAgain(
    session,
    webhookId,
    deletions.flatMap(({ key_id = null }) => (sent.has(key_id) ? [] : [key_id])),
  );
}

/** Lets the confirmed deletions go, unless there are so many that a person should look first. */
export async function judgeDeletions(
  session: Session,
  webhookId: number,
  writer: EventWriter,
  isHeld: boolean,
): Promise<ReadProgress['heldDeletions']> {
  const count = await ledger.countLedger(session, webhookId, 'unapproved');
  if (count > MASS_DELETION_ROWS && writer.sendsDeletions) {
    const of = await ledger.countLedger(session, webhookId, 'all');
    // New records make the deletions a smaller share, and no less in need of a look.
    if (isHeld || isMassDeletion(count, of)) return { count, of };
  }
  if (count > 0) await ledger.approveDeletions(session, webhookId, 0);
  return null;
}

/** Queues some of the deletions that may go, and tells whether more are left. */
export async function queueDeletions(
  session: Session,
  webhookId: number,
  writer: EventWriter,
  sweepsDone: number,
): Promise<boolean> {
  const entries = await ledger.approvedDeletions(session, webhookId, sweepsDone, DELETIONS_PER_COMMIT);
  if (entries.length === 0) return false;
  await ledger.removeFromLedger(
    session,
    webhookId,
    entries.map(({ row_id }) => row_id),
  );
  if (writer.sendsDeletions) {
    await addEvents(
      session,
      webhookId,
      entries.map((entry) => writer.deletion(entry)),
    );
    await ledger.sendHoldersAgain(
      session,
      webhookId,
      entries.map(({ key_id }) => key_id),
    );
  }
  return entries.length === DELETIONS_PER_COMMIT;
}
