import type { Row } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { repetitionOf } from '../data/values.ts';
import { noSuchRecord, syntaxError } from '../behaviour/fault.ts';
import { parseColumn } from '../query/columns.ts';
import { matchingRows, runQuery } from '../query/query.ts';
import { contextUrl, entityPath, objectJson, recordsJson, valueJson } from '../query/record-json.ts';
import { entityReply, styleOf } from './entity.ts';
import { jsonTextReply, WRONG_METHOD, type Call, type Reply } from './exchange.ts';
import { findByKey, resolveTarget } from './record-path.ts';
import { changeRecords, createRecord } from './record-writes.ts';

const textReply = (body: string): Reply => ({
  status: 200,
  headers: { 'Content-Type': 'text/plain;charset=utf-8' },
  body,
});

function nextLink({ url, base, file }: Call, { skip, top }: { skip: number; top: number }): string {
  const [path = '', ...query] = url.split('?');
  const kept = query
    .join('?')
    .split('&')
    .filter((pair) => pair !== '' && !/^\$(skip|top)=/.test(pair))
    .map((pair) => (file.quirks.colonEncodedInNextLink ? pair.replaceAll(':', '%3A') : pair));
  const paging = [`$skip=${skip}`, ...(Number.isFinite(top) ? [`$top=${top}`] : [])];
  return `${new URL(base).origin}${path.replace(/^\/otto/, '')}?${[...kept, ...paging].join('&')}`;
}

function list(call: Call, table: Table): Reply {
  const style = styleOf(call);
  const { columns, rows, count, next } = runQuery(table, call.options, call.file.quirks);
  return jsonTextReply(
    objectJson([
      [`${style.prefix}context`, JSON.stringify(contextUrl(table, call.options.get('$select') ? columns : [], style))],
      [`${style.prefix}count`, JSON.stringify(style.numbersAsText ? count?.toString() : count)],
      ['value', recordsJson(table, columns, rows, style)],
      [`${style.prefix}nextLink`, next && JSON.stringify(nextLink(call, next))],
    ]),
  );
}

function property(call: Call, table: Table, row: Row): Reply {
  const [, name = '', ...rest] = call.segments;
  // In a path, a field's name works with or without its quotes.
  const item = name.startsWith('"') || /^(FMFID:|ROWID$|ROWMODID$)/.test(name) ? name : `"${name}"`;
  const column = parseColumn(table, item, call.file.quirks);
  if (rest.length === 0) {
    const style = styleOf(call);
    return jsonTextReply(
      objectJson([
        [`${style.prefix}context`, JSON.stringify(`${call.base}/$metadata#${entityPath(table, row, style)}/${name}`)],
        ['value', valueJson(column, column.read(row), style)],
      ]),
    );
  }
  if (rest.join('/') !== '$value') throw syntaxError(rest.join('/'));
  const value = repetitionOf(column.read(row));
  if (value === null) return { status: 204 };
  if (typeof value !== 'object') return textReply(String(value));
  if (call.headers.accept?.includes('application/octet-stream')) return textReply(value.name);
  return { status: 200, headers: { 'Content-Type': value.type }, body: Buffer.from(value.base64, 'base64') };
}

export function recordRoute(call: Call): Reply {
  const { file, method } = call;
  const [first = '', ...rest] = call.segments;
  const { table, key } = resolveTarget(file, first);
  if (method !== 'GET') {
    if (rest.length > 0) return WRONG_METHOD;
    if (method === 'POST' && !key) return createRecord(call, table);
    return method === 'PATCH' || method === 'DELETE' ? changeRecords(call, table, key) : WRONG_METHOD;
  }
  if (key) {
    const row = findByKey(table, key);
    if (!row) throw noSuchRecord();
    return rest.length > 0 ? property(call, table, row) : entityReply(call, table, row);
  }
  if (rest.length === 0) return list(call, table);
  if (rest.join('/') !== '$count' || !file.quirks.countPath) throw syntaxError(rest.join('/'));
  return textReply(String(matchingRows(table, call.options, file.quirks).length));
}
