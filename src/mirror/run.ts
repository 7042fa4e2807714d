// What `fm-webhooks mirror` does for one table.
import { randomUUID } from 'node:crypto';
import { withoutSuffix } from '../filemaker/address.ts';
import type { Database } from '../filemaker/client.ts';
import type { Selection } from '../webhooks/source/plan-source.ts';
import type { VerifyReport } from '../webhooks/relayed/mirror-api.ts';
import { countRawValues } from './catalog.ts';
import { claimTable } from './layout.ts';
import { tableNameFor } from './names.ts';
import { MirrorSource } from './source.ts';
import { StoredRows } from './stored-rows.ts';
import { syncTable, type SyncResult } from './sync.ts';
import type { MirrorTarget } from './target.ts';
import { verifyTable } from './verify.ts';

export interface MirrorJob extends Partial<Selection> {
  table: string;
  /** The SQL table. By default the FileMaker table's name in snake_case. */
  as?: string;
  /** `mend` compares first, and then also writes what differs. */
  mode?: 'sync' | 'verify' | 'mend';
  allowDeletions?: boolean;
  onProgress?: (step: 'comparing' | 'writing', records: number) => void;
  signal?: AbortSignal;
}

export interface MirrorOutcome {
  table: string;
  sqlTable: string;
  report?: VerifyReport;
  sync?: SyncResult & {
    rows: number;
    raw: { column: string; count: number }[];
    addedColumns: string[];
    /** The last run had another filter, which may be a second job that undoes this one's work. */
    filterChanged: boolean;
  };
}

export async function runMirror(database: Database, target: MirrorTarget, job: MirrorJob): Promise<MirrorOutcome> {
  const { select = [], filter = '', mode = 'sync', allowDeletions, onProgress, signal } = job;
  // The key tells a renumbered record from the one that had its row id before.
  const source = await MirrorSource.open(database, { table: job.table, select, filter }, { withKey: true, signal });
  const names = { table: source.table.name, sqlTable: job.as ?? tableNameFor(source.table.name) };
  const name = names.sqlTable;
  const verified =
    mode === 'sync'
      ? undefined
      : await verifyTable(source, target, name, { onProgress: (records) => onProgress?.('comparing', records) });
  if (mode === 'verify') return { ...names, report: verified?.report };

  const file = withoutSuffix(database.name);
  const owner = {
    id: `command:${JSON.stringify([file, names.table])}`,
    label: `fm-webhooks mirror, from ${names.table} in ${file}`,
  };
  const basis = source.reader.spec.filter;
  const request = { name, wanted: source.wanted, sample: () => source.sample(), owner, run: randomUUID(), basis };
  const { table, before } = await claimTable(target, request);
  // A new table has no row to write again.
  if (!before.exists) await table.setRewriteAfter(null);
  const rows = new StoredRows(target, name);
  const result = await syncTable(source, table, rows, {
    allowDeletions,
    suspects: new Set(verified?.rowIds),
    onProgress: (records) => onProgress?.('writing', records),
  });
  const sync = {
    ...result,
    rows: await rows.count(),
    raw: (await target.read((session) => countRawValues(session, name))) ?? [],
    addedColumns: before.exists ? before.missing.map((column) => column.name) : [],
    filterChanged: before.exists && before.entry?.owner === owner.id && before.entry.state.basis !== basis,
  };
  return { ...names, report: verified?.report, sync };
}
