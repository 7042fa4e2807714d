import * as z from 'zod';
import { badBody, Fault, syntaxError } from '../behaviour/fault.ts';
import type { Field, FieldSeed } from '../data/model.ts';
import { jsonReply, parseBody, WRONG_METHOD, type Call, type Reply } from './exchange.ts';

const SQL_TYPES: [RegExp, Field['type']][] = [
  [/^(?:varchar|character varying)$/i, 'text'],
  [/^(?:numeric|decimal|int)$/i, 'number'],
  [/^date$/i, 'date'],
  [/^time$/i, 'time'],
  [/^timestamp$/i, 'timestamp'],
  [/^(?:blob|varbinary|longvarbinary|binary varying)$/i, 'container'],
];

const fieldSchema = z.object({
  name: z.string().min(1),
  type: z.string(),
  primary: z.boolean().optional(),
  global: z.boolean().optional(),
});
type FieldBody = z.infer<typeof fieldSchema>;

const fieldsSchema = z.object({ fields: z.array(fieldSchema).min(1) });
const tableSchema = fieldsSchema.extend({ tableName: z.string().min(1) });

const duplicateName = (name: string): Fault => new Fault(400, 12, `(12): Name already exists: '${name}'`);

/** A type is SQL's, with an optional length and repetitions: `varchar(40)[3]`. */
function toSeed({ name, type: written, global }: FieldBody): FieldSeed {
  const [, sqlType = '', repetitions] = /^([a-z ]+?) *(?:\(\d+\))?(?:\[([1-9]\d*)\])?$/i.exec(written) ?? [];
  const type = SQL_TYPES.find(([pattern]) => pattern.test(sqlType))?.[1];
  if (!type) throw badBody(`unknown field type '${written}'`);
  return { name, type, ...(repetitions && { repetitions: Number(repetitions) }), ...(global && { global }) };
}

/** Checks every field before any is added, so that a refused request changes nothing. */
function toSeeds(fields: FieldBody[], existing: Field[] = []): FieldSeed[] {
  const taken = new Set(existing.map(({ name }) => name.toLowerCase()));
  return fields.map((field) => {
    if (taken.has(field.name.toLowerCase())) throw duplicateName(field.name);
    taken.add(field.name.toLowerCase());
    return toSeed(field);
  });
}

function createTable({ file, body }: Call): Reply {
  const { tableName, fields } = parseBody(tableSchema, body);
  if (file.tables().some(({ name }) => name.toLowerCase() === tableName.toLowerCase())) throw duplicateName(tableName);
  const key = fields.filter(({ primary }) => primary).map(({ name }) => name);
  file.addTable({ name: tableName, fields: toSeeds(fields), key });
  return jsonReply({ tableName, fields }, 201);
}

function addFields({ file, body }: Call, tableName: string): Reply {
  const { fields } = parseBody(fieldsSchema, body);
  for (const seed of toSeeds(fields, file.table(tableName).data.fields)) file.addField(tableName, seed);
  return jsonReply({ tableName, fields });
}

function dropTable({ file }: Call, tableName: string): Reply {
  const table = file.table(tableName);
  if (!file.quirks.dropsWatchedTable && file.watching(tableName).length > 0)
    throw new Fault(400, 302, `(302): Table is in use: a webhook names '${table.name}'`);
  file.removeTable(table.name);
  return { status: 204 };
}

export function isSchemaEdit({ method, segments: [first] }: Call): boolean {
  return method !== 'GET' && (first === 'FileMaker_Tables' || first === 'FileMaker_Indexes');
}

export function schemaEditRoute(call: Call, hasFullAccess: boolean): Reply {
  const { file, method } = call;
  const [first, table, field, extra] = call.segments;
  if (file.quirks.schemaNeedsFullAccess && !hasFullAccess) throw new Fault(501, 9, '(9): Insufficient privileges');
  if (extra !== undefined) throw syntaxError(extra);

  if (first === 'FileMaker_Indexes') {
    if (method !== 'POST' || table === undefined || field !== undefined) return WRONG_METHOD;
    const { indexName } = parseBody(z.object({ indexName: z.string() }), call.body);
    file.indexField(table, indexName);
    return jsonReply({ indexName }, 201);
  }
  if (table === undefined) return method === 'POST' ? createTable(call) : WRONG_METHOD;
  if (method === 'PATCH' && field === undefined) return addFields(call, table);
  if (method !== 'DELETE') return WRONG_METHOD;
  if (field === undefined) return dropTable(call, table);
  file.removeField(table, field);
  return { status: 204 };
}
