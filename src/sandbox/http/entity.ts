import type { Row } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { parseSelect } from '../query/select.ts';
import { contextUrl, objectJson, preferences, recordMembers, type Style } from '../query/record-json.ts';
import { jsonTextReply, prefixOf, type Call, type Reply } from './exchange.ts';

export const styleOf = ({ base, headers, file: { quirks } }: Call): Style => ({
  base,
  prefix: prefixOf(quirks),
  invalidJson: quirks.invalidJson,
  ...preferences(headers),
});

/** One record, as a read or a write gives it back. */
export function entityReply(call: Call, table: Table, row: Row, status = 200): Reply {
  const style = styleOf(call);
  const select = call.options.get('$select') ?? '';
  const columns = parseSelect(table, select, call.file.quirks);
  const context = JSON.stringify(`${contextUrl(table, select ? columns : [], style)}/$entity`);
  const members = recordMembers(table, columns, row, style);
  return jsonTextReply(objectJson([[`${style.prefix}context`, context], ...members]), status);
}
