import * as z from 'zod';
import { valueSchema, type Row, type Values } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { isReadOnly, repetitionOf } from '../data/values.ts';
import { Fault, syntaxError } from '../behaviour/fault.ts';
import { parseColumn, parseSelect } from '../query/columns.ts';
import { matchingRows, runQuery } from '../query/query.ts';
import {
  contextUrl,
  entityPath,
  objectJson,
  preferences,
  recordMembers,
  recordsJson,
  valueJson,
  type Style,
} from '../query/record-json.ts';
import { jsonTextReply, parseBody, prefixOf, WRONG_METHOD, type Call, type Reply } from './exchange.ts';
import { resolveTarget } from './record-path.ts';

const styleOf = ({ base, headers, file: { quirks } }: Call): Style => ({
  base,
  prefix: prefixOf(quirks),
  invalidJson: quirks.invalidJson,
  ...preferences(headers),
});

const prefers = (call: Call, preference: string): boolean => String(call.headers.prefer).includes(preference);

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

function entity(call: Call, table: Table, row: Row, status = 200): Reply {
  const style = styleOf(call);
  const select = call.options.get('$select') ?? '';
  const columns = parseSelect(table, select, call.file.quirks);
  const context = JSON.stringify(`${contextUrl(table, select ? columns : [], style)}/$entity`);
  const members = recordMembers(table, columns, row, style);
  return jsonTextReply(objectJson([[`${style.prefix}context`, context], ...members]), status);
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

function writtenValues({ body }: Call, table: Table): Values {
  const values = parseBody(z.record(z.string(), valueSchema), body);
  const locked = Object.keys(values).find((name) => isReadOnly(table.field(name)));
  if (locked) throw new Fault(400, 201, `(201): Field cannot be modified: '${locked}'`);
  return values;
}

function create(call: Call, table: Table): Reply {
  const row = table.row(call.file.insert(table.name, writtenValues(call, table)));
  if (prefers(call, 'return=minimal')) {
    return { status: 204, headers: { Location: `${call.base}/${encodeURIComponent(table.name)}(ROWID=${row.id})` } };
  }
  const reply = entity(call, table, row, 201);
  return { ...reply, headers: { ...reply.headers, Location: `${call.base}/${entityPath(table, row, styleOf(call))}` } };
}

function change(call: Call, table: Table, row: Row | undefined): Reply {
  const { file, options } = call;
  const rows = row ? [row] : [...matchingRows(table, options, [], file.quirks)];
  if (call.method === 'PATCH') {
    const values = writtenValues(call, table);
    for (const { id } of rows) file.update(table.name, id, values);
    if (row && prefers(call, 'return=representation')) return entity(call, table, row);
  } else if (!row && !options.has('$filter')) file.removeAll(table.name);
  else for (const { id } of rows) file.remove(table.name, id);
  return { status: 204, headers: { 'fmodata.affected_rows': String(rows.length) } };
}

export function recordRoute(call: Call): Reply {
  const { file, method } = call;
  const [first = '', ...rest] = call.segments;
  const { table, row } = resolveTarget(file, first);
  if (rest.length > 0) {
    if (method !== 'GET') return WRONG_METHOD;
    if (row) return property(call, table, row);
    if (rest.join('/') !== '$count' || !file.quirks.countPath) throw syntaxError(rest.join('/'));
    return textReply(String(matchingRows(table, call.options, [], file.quirks).length));
  }
  if (method === 'GET') return row ? entity(call, table, row) : list(call, table);
  if (method === 'POST' && !row) return create(call, table);
  return method === 'PATCH' || method === 'DELETE' ? change(call, table, row) : WRONG_METHOD;
}
