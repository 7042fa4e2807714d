import type { Database } from '../../filemaker/client.ts';
import { formatJson } from '../../filemaker/json.ts';
import { formatSelect } from '../../filemaker/names.ts';
import type { Row } from '../../filemaker/record-api.ts';
import { usualFields } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { crowdsUrl, selectParts } from '../check/url-length.ts';
import { matchingRowIds, MOST_ROWS_TO_SHOW } from './rows.ts';

export interface Preview {
  /** The payload as text; `undefined` when there is no record to show. */
  json: string | undefined;
  /** The real payload holds more fields than this one. */
  partial: boolean;
}

type Source = Pick<WebhookSpec, 'table' | 'select' | 'filter' | 'queryHeaders'>;

const SAMPLE_FIELDS = 40;
const SAMPLE_TEXT = 400;

/** Builds what the receiver would get, from the given records or else the first that matches the filter. */
export async function previewPayload(
  database: Database,
  spec: Source,
  { rowIds: given, signal }: { rowIds?: readonly number[]; signal?: AbortSignal } = {},
): Promise<Preview> {
  const { table } = spec;
  const rowIds =
    given ??
    (crowdsUrl(database, table, spec.filter)
      ? (await matchingRowIds(database, spec, { mostRows: MOST_ROWS_TO_SHOW, signal })).slice(0, 1)
      : undefined);
  const filter = rowIds ? '' : spec.filter;
  let { select } = spec;
  let partial = false;
  if (select.trim() === '') {
    // Whole rows can take a minute, so the preview of "all fields" shows only stored ones.
    const sent = usualFields(await database.schema.table(table));
    const sample = sent.filter((field) => !field.calculation).slice(0, SAMPLE_FIELDS);
    select = formatSelect(sample.map(({ name }) => name)) || 'ROWID';
    partial = sample.length < sent.length;
  }
  const [first = select, ...rest] = selectParts(database, table, select, filter);
  const options = { signal, headers: spec.queryHeaders };
  const rows = rowIds
    ? (await Promise.all(rowIds.map((rowId) => database.records.get(table, rowId, first, options)))).filter(
        (row) => row !== undefined,
      )
    : (await database.records.query(table, { select: first, filter, top: 1 }, options)).rows;

  const context = `fmi/odata/v4/${database.name}/$metadata#${table}${spec.select.trim() === '' ? '' : `(${first})`}`;
  return {
    json: rows.length > 0 ? formatJson({ '@odata.context': context, value: rows.map(asDelivered) }) : undefined,
    partial: partial || rest.length > 0,
  };
}

function asDelivered({ link, values }: Row): Record<string, unknown> {
  const relative = link?.replace(/^.*?(?=fmi\/odata\/)/, '');
  const shortened = Object.entries(values).map(([name, value]): [string, unknown] => [
    name,
    typeof value === 'string' && value.length > SAMPLE_TEXT
      ? `${value.slice(0, SAMPLE_TEXT)}… (${value.length} characters)`
      : value,
  ]);
  return { '@odata.editLink': relative, '@odata.id': relative, ...Object.fromEntries(shortened) };
}
