import * as z from 'zod';
import type { Database } from '../../filemaker/client.ts';
import { cellSchema, formatJson, parseJson, type Cell } from '../../filemaker/json.ts';
import { formatSelect } from '../../filemaker/names.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { cellsJson } from '../reading/cells-json.ts';
import { previewPayload, type Preview } from '../records/preview.ts';

const payloadSchema = z.object({ value: z.array(z.record(z.string(), cellSchema)) });

const asSent = (values: Record<string, Cell>, names: string[]): unknown => parseJson(cellsJson(values, names), true);

/** The event that the relay would send for a change to the first record that matches. */
export async function previewEvent(
  database: Database,
  { table, select, filter }: Pick<WebhookSpec, 'table' | 'select' | 'filter'>,
  signal?: AbortSignal,
): Promise<Preview> {
  const fields = (await database.schema.table(table))?.fields ?? [];
  const keys = fields.filter(({ key }) => key).map(({ name }) => name);
  const query = { select: formatSelect([...new Set(['ROWID', ...keys])]), filter, top: 1 };
  const [first] = (await database.records.query(table, query, { signal })).rows;
  if (first?.rowId === undefined) return { json: undefined, partial: false };

  const { rowId } = first;
  const { json = '', partial } = await previewPayload(database, { table, select, filter }, { rowIds: [rowId], signal });
  const values = payloadSchema.safeParse(parseJson(json, true)).data?.value[0];
  if (!values) return { json: undefined, partial: false };
  const names = Object.keys(values).filter((name) => !name.startsWith('@odata.'));
  const data = {
    database: database.name,
    table,
    rowId,
    key: asSent(first.values, keys),
    record: asSent(values, names),
  };
  return { json: formatJson({ type: 'record.updated', timestamp: new Date().toISOString(), data }), partial };
}
