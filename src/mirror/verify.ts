// Compares every row with FileMaker. It writes nothing.
import { Readable } from 'node:stream';
import { cellText } from '../filemaker/json.ts';
import type { Difference, VerifyReport } from '../webhooks/relayed/mirror-api.ts';
import type { Column } from './columns.ts';
import { planLayout } from './layout.ts';
import type { MirrorSource } from './source.ts';
import { StoredRows } from './stored-rows.ts';
import type { MirrorTarget } from './target.ts';
import { readBatches, vanished, walk } from './walk.ts';

const MOST_EXAMPLES = 50;
/** More differences than this are not the work of edits made during the comparison. */
const MOST_SECOND_LOOKS = 5000;

export interface VerifyOptions {
  onProgress?: (records: number) => void;
  /** Gives a running writer time to catch up. What differed is then compared once more. */
  settle?: () => Promise<void>;
}

/** Holds little for each row, since every one of a million may differ. */
class Findings {
  readonly rowIds: number[] = [];
  readonly counts = { missing: 0, extra: 0, changed: 0 };
  readonly examples: Difference[] = [];

  add(difference: Difference): void {
    this.rowIds.push(difference.rowId);
    this.counts[difference.kind] += 1;
    if (this.examples.length < MOST_EXAMPLES) this.examples.push(difference);
  }
}

/** Compares the records and rows with these ids, and tells how many records there were. */
async function compare(
  { source, rows, columns }: { source: MirrorSource; rows: StoredRows | undefined; columns: Column[] },
  rowIds: AsyncIterable<number[]>,
  findings: Findings,
  onProgress?: (records: number) => void,
): Promise<number> {
  let compared = 0;
  for await (const batch of readBatches(source, rowIds)) {
    const stored = (await rows?.among(batch.asked)) ?? new Set();
    const differing = await rows?.differences(columns, batch.records);
    for (const { rowId, values } of batch.records) {
      const names = differing?.get(rowId);
      if (stored.has(rowId) && !names) continue;
      const key = source.reader.spec.keys.map((field) => cellText(values[field])).join(', ');
      findings.add({
        rowId,
        key,
        ...(stored.has(rowId) ? { kind: 'changed', columns: names ?? [] } : { kind: 'missing', columns: [] }),
      });
    }
    const absent = vanished(batch).filter((rowId) => stored.has(rowId));
    for (const rowId of absent.length > 0 ? (await source.reader.confirmAbsent(absent)).keys() : [])
      findings.add({ rowId, key: '', kind: 'extra', columns: [] });
    compared += batch.records.length;
    onProgress?.(compared);
  }
  return compared;
}

/** `rowIds` are those of every row that differs. */
export async function verifyTable(
  source: MirrorSource,
  target: MirrorTarget,
  name: string,
  { onProgress, settle }: VerifyOptions = {},
): Promise<{ report: VerifyReport; rowIds: number[] }> {
  const layout = await planLayout(target, { name, wanted: source.wanted, sample: () => source.sample() });
  const rows = layout.exists ? new StoredRows(target, name) : undefined;
  const sides = { source, rows, columns: layout.columns.filter((column) => !layout.missing.includes(column)) };
  async function* everyRowId(): AsyncGenerator<number[]> {
    for await (const { pairs, unlisted } of walk(source, rows))
      yield [...pairs.map(({ record }) => record.rowId), ...unlisted].sort((a, b) => a - b);
  }
  let findings = new Findings();
  const compared = await compare(sides, everyRowId(), findings, onProgress);
  const suspects = findings.rowIds;
  if (settle && suspects.length > 0 && suspects.length <= MOST_SECOND_LOOKS) {
    await settle();
    findings = new Findings();
    await compare(sides, Readable.from([suspects]), findings);
  }
  const report = {
    compared,
    ...findings.counts,
    tableExists: layout.exists,
    missingColumns: layout.exists ? layout.missing.map((column) => column.name) : [],
    examples: findings.examples.sort((a, b) => a.rowId - b.rowId),
  };
  return { report, rowIds: findings.rowIds };
}
