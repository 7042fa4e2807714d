import type { HostedFile } from '../data/hosted-file.ts';
import type { Entry, Row, Webhook } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import type { Column } from '../query/columns.ts';
import { parseSelect } from '../query/select.ts';
import { compileFilter } from '../query/filter.ts';
import { contextUrl, objectJson, preferences, recordsJson, type Style } from '../query/record-json.ts';

type Change = Pick<Entry, 'operation' | 'rowIDs' | 'deleted' | 'invoked'>;

function schemaPayload({ name, data }: Table, base: string): string {
  return JSON.stringify({
    '@odata.context': `${base}/$metadata#FileMaker_Tables("TableName","TableId","BaseTableName","ModCount")`,
    value: [{ TableName: name, TableId: data.id, BaseTableName: name, ModCount: data.modCount }],
  });
}

/** In the one published invoked delivery, a modification count was 0. */
const asInvoked = (column: Column): Column =>
  column.field?.autoEnter === 'modification-count' ? { ...column, read: () => 0 } : column;

/**
 * What the receiver gets for a change, or undefined where no record is left to send. `select` and `filter` are first
 * read here, which is why a broken one freezes the queue.
 */
export function buildPayload(file: HostedFile, webhook: Webhook, change: Change): string | undefined {
  const { quirks } = file;
  const table = file.table(webhook.tableName);
  const base = `fmi/odata/v4/${file.name}`;
  if (change.operation === 'SCHEMA') return schemaPayload(table, base);

  const style: Style = { base, prefix: '@odata.', invalidJson: false, ...preferences(webhook.queryHeaders) };
  const columns = parseSelect(table, webhook.select, quirks);
  const selected = webhook.select.trim() ? columns : [];
  const matches = compileFilter(table, webhook.filter, quirks);
  const payload = (value: string): string =>
    objectJson([
      ['@odata.context', JSON.stringify(contextUrl(table, selected, style))],
      ['value', value],
    ]);

  if (change.operation === 'DELETE') {
    const ids = (rowIds: number[]): string => payload(JSON.stringify(rowIds.map((ROWID) => ({ ROWID }))));
    const rows = change.deleted?.filter(matches);
    if (rows?.length === 0 || quirks.deletePayload === 'not-sent') return undefined;
    if (quirks.deletePayload === 'empty') return payload('[]');
    if (!rows) return ids(change.rowIDs);
    if (quirks.deletePayload === 'row-id') return ids(rows.map((row) => row.id));
    return payload(recordsJson(table, columns, rows, style));
  }

  const isWanted = (row: Row): boolean => (change.invoked && !quirks.invokeAppliesFilter) || matches(row);
  const rows = change.rowIDs.flatMap((id) => table.findRow(id) ?? []).filter(isWanted);
  if (rows.length === 0) return undefined;
  return payload(recordsJson(table, change.invoked ? columns.map(asInvoked) : columns, rows, style));
}
