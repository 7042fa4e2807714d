// What `fm-webhooks mirror` says about one table.
import type { MirrorOutcome } from '../mirror/run.ts';
import { differenceText, isEqual, verdictText } from '../webhooks/relayed/mirror-api.ts';
import { counted, formatCount, someOf } from '../webhooks/text/format.ts';

const MOST_FAILURES_NAMED = 10;

export function outcomeLines({ table, sqlTable, report, sync }: MirrorOutcome): string[] {
  const lines: string[] = [];
  const title = `${table} -> ${sqlTable}:`;
  if (report) {
    const { missing, extra, changed, tableExists } = report;
    const examples = tableExists ? report.examples : [];
    lines.push(`${title} ${verdictText(report)}`);
    for (const each of examples)
      lines.push(`  ROWID ${each.rowId}${each.key && ` (${each.key})`}: ${differenceText(each)}`);
    const more = missing + extra + changed - examples.length;
    if (tableExists && more > 0) lines.push(`  and ${formatCount(more)} more`);
  }
  if (!sync) return lines;
  const { rows, written, deleted, raw, addedColumns, filterChanged } = sync;
  lines.push(`${title} ${counted(rows, 'row')}, ${formatCount(written)} written, ${formatCount(deleted)} deleted.`);
  if (addedColumns.length > 0) lines.push(`  Added ${counted(addedColumns.length, 'column')}: ${someOf(addedColumns)}`);
  if (filterChanged)
    lines.push('  The last run had another filter. Two jobs with different filters need a table each.');
  if (raw.length > 0) {
    const count = raw.reduce((sum, each) => sum + each.count, 0);
    const columns = someOf(raw.map(({ column }) => column));
    lines.push(`  ${counted(count, 'value is', 'values are')} kept raw in _fm_mirror_raw, of ${columns}.`);
  }
  return lines;
}

/** Why the table is not equal to FileMaker's at the end of the run. */
export function outcomeProblems({ report, sync }: MirrorOutcome): string[] {
  if (!sync)
    return !report || isEqual(report) ? [] : ['The SQL table differs. To mend it, use --mend in place of --verify.'];
  const { failed, held } = sync;
  const problems = [...failed]
    .slice(0, MOST_FAILURES_NAMED)
    .map(([rowId, cause]) => `The record with ROWID ${rowId} was not mirrored. ${cause}`);
  if (failed.size > MOST_FAILURES_NAMED) problems.push(`In all, ${counted(failed.size, 'record')} were not mirrored.`);
  if (held)
    problems.push(
      `${formatCount(held.count)} of ${counted(held.of, 'record')} are gone from the table or its filter. No row was deleted. If that was meant, run again with --allow-deletions.`,
    );
  return problems;
}

export function outcomeJson({ table, sqlTable, report, sync }: MirrorOutcome): object {
  const figures = sync && {
    rows: sync.rows,
    written: sync.written,
    deleted: sync.deleted,
    failed: sync.failed.size,
    heldDeletions: sync.held?.count ?? 0,
    addedColumns: sync.addedColumns,
    raw: sync.raw,
  };
  return { table, sqlTable, ...figures, verify: report };
}
