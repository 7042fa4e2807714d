import { fieldTypeLabels, type FieldType } from '../../filemaker/schema.ts';
import type { Member, PayloadModel, RelayedModel } from './payload-model.ts';

const DIALECT = 'https://json-schema.org/draft/2020-12/schema';
const SCHEMA_CONTEXT = String.raw`.*\$metadata#FileMaker_Tables\(`;

function valueSchema(type: FieldType, numbersAsText: boolean): object {
  const text = { type: ['string', 'null'] };
  return {
    text,
    number: numbersAsText
      ? { ...text, pattern: String.raw`^-?(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?$` }
      : { type: ['number', 'null'] },
    date: { ...text, format: 'date' },
    // The format `time` demands a zone, and FileMaker's times have none.
    time: { ...text, pattern: String.raw`^-?\d+:\d\d` },
    timestamp: { ...text, format: 'date-time' },
    container: { ...text, contentEncoding: 'base64' },
    unknown: {},
  }[type];
}

function memberSchema({ name, type, repeats }: Member, numbersAsText: boolean): object {
  const value = valueSchema(type, numbersAsText);
  return {
    title: name,
    description: `${fieldTypeLabels[type]}${repeats ? ', repeating' : ''}`,
    ...(repeats ? { type: ['array', 'null'], items: value } : value),
  };
}

function envelope(title: string, contextPattern: string, item: object): object {
  return {
    title,
    type: 'object',
    required: ['@odata.context', 'value'],
    properties: {
      '@odata.context': { type: 'string', pattern: contextPattern },
      value: { type: 'array', items: { type: 'object', ...item } },
    },
  };
}

/** The JSON Schema of what the receiver gets. */
export function payloadJsonSchema({ table, members, numbersAsText }: PayloadModel, withSchemaChanges: boolean): object {
  const link = { type: 'string' };
  const records = envelope(`Records of ${table}`, `^(?!${SCHEMA_CONTEXT})`, {
    description: 'No field is required: what FileMaker sends for a deleted record is not documented.',
    properties: Object.fromEntries([
      ['@odata.id', link],
      ['@odata.editLink', link],
      ...members.map((member): [string, object] => [member.key, memberSchema(member, numbersAsText)]),
    ]),
  });
  const count = { type: numbersAsText ? ['number', 'string', 'null'] : ['number', 'null'] };
  const schemaChange = envelope('A schema change', `^${SCHEMA_CONTEXT}`, {
    required: ['TableName'],
    properties: {
      TableName: { type: 'string' },
      TableId: count,
      BaseTableName: { type: ['string', 'null'] },
      ModCount: count,
    },
  });
  return {
    $schema: DIALECT,
    ...(withSchemaChanges ? { oneOf: [records, schemaChange] } : records),
  };
}

function objectOf(properties: Record<string, object>): object {
  return { type: 'object', required: Object.keys(properties), properties };
}

/** The JSON Schema of what the receiver of a relayed webhook gets. */
export function relayedJsonSchema(model: RelayedModel, withSchemaChanges: boolean): object {
  if (model.shape === 'filemaker') return payloadJsonSchema(model, withSchemaChanges);
  const text = { type: 'string' };
  const fields = (members: Member[]): object => ({
    type: 'object',
    properties: Object.fromEntries(members.map((member) => [member.key, memberSchema(member, false)])),
  });
  const event = (types: string[], data: Record<string, object>): object =>
    objectOf({
      type: { enum: types },
      timestamp: { ...text, format: 'date-time' },
      data: objectOf({ database: text, table: text, ...data }),
    });
  const row = { rowId: { type: 'integer' }, key: fields(model.keys) };
  const listed = { type: 'array', items: objectOf({ name: text, type: text }) };
  return {
    $schema: DIALECT,
    title: `Events of ${model.table}`,
    oneOf: [
      event(['record.created', 'record.updated'], { ...row, record: fields(model.members) }),
      event(['record.deleted'], { ...row, reason: { enum: ['deleted', 'filter'] } }),
      ...(withSchemaChanges ? [event(['schema.changed'], { fields: listed })] : []),
      event(['webhook.test'], {}),
    ],
  };
}
