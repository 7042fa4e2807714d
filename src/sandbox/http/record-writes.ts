import * as z from 'zod';
import { Fault, noSuchRecord, syntaxError } from '../behaviour/fault.ts';
import { valueSchema, type Row, type Values } from '../data/model.ts';
import type { Table } from '../data/table.ts';
import { isReadOnly } from '../data/values.ts';
import { matchingRows } from '../query/query.ts';
import { entityPath } from '../query/record-json.ts';
import { entityReply, styleOf } from './entity.ts';
import { jsonReply, parseBody, type Call, type Reply } from './exchange.ts';
import { findByKey, type RecordKey } from './record-path.ts';

const prefers = (call: Call, preference: string): boolean => String(call.headers.prefer).includes(preference);

function writtenValues({ body }: Call, table: Table): Values {
  const values = parseBody(z.record(z.string(), valueSchema), body);
  const locked = Object.keys(values).find((name) => isReadOnly(table.field(name)));
  if (locked) throw new Fault(400, 201, `(201): Field cannot be modified: '${locked}'`);
  return values;
}

export function createRecord(call: Call, table: Table): Reply {
  const row = table.row(call.file.insert(table.name, writtenValues(call, table)));
  if (prefers(call, 'return=minimal')) {
    return { status: 204, headers: { Location: `${call.base}/${encodeURIComponent(table.name)}(ROWID=${row.id})` } };
  }
  const reply = entityReply(call, table, row, 201);
  return { ...reply, headers: { ...reply.headers, Location: `${call.base}/${entityPath(table, row, styleOf(call))}` } };
}

function affected({ file }: Call, count: number): Reply {
  const headers = { 'fmodata.affected_rows': String(count) };
  if (file.quirks.writeStatus === 204) return { status: 204, headers };
  const reply = jsonReply(count);
  return { ...reply, headers: { ...reply.headers, ...headers } };
}

function patchOne(call: Call, table: Table, key: RecordKey, found: Row | undefined): Reply {
  const { file } = call;
  const values = writtenValues(call, table);
  let rowId = found?.id;
  if (rowId !== undefined) file.update(table.name, rowId, values);
  else if (file.quirks.patchRevives && 'field' in key && key.field !== undefined)
    rowId = file.insert(table.name, { ...values, [key.field]: key.value });
  else throw noSuchRecord();
  return prefers(call, 'return=representation') ? entityReply(call, table, table.row(rowId)) : affected(call, 1);
}

/** A PATCH or DELETE: of one record by its key, or of all that `$filter` matches. */
export function changeRecords(call: Call, table: Table, key: RecordKey | undefined): Reply {
  const { file, options, method } = call;
  if (key) {
    if ('rowId' in key && !file.quirks.writeByRowId) throw syntaxError('ROWID');
    const row = findByKey(table, key);
    if (method === 'PATCH') return patchOne(call, table, key, row);
    if (!row) throw noSuchRecord();
    file.remove(table.name, row.id);
    return affected(call, 1);
  }
  const rows = [...matchingRows(table, options, file.quirks)];
  if (method === 'PATCH') {
    const values = writtenValues(call, table);
    for (const { id } of rows) file.update(table.name, id, values);
  } else if (options.has('$filter')) for (const { id } of rows) file.remove(table.name, id);
  else file.removeAll(table.name);
  return affected(call, rows.length);
}
