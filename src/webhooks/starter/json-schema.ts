import { fieldTypeLabels, type FieldType } from '../../filemaker/schema.ts';
import type { Member, PayloadModel } from './payload-model.ts';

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
  const count = { type: numbersAsText ? ['number', 'string'] : 'number' };
  const schemaChange = envelope('A schema change', `^${SCHEMA_CONTEXT}`, {
    required: ['TableName'],
    properties: { TableName: { type: 'string' }, TableId: count, BaseTableName: { type: 'string' }, ModCount: count },
  });
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...(withSchemaChanges ? { oneOf: [records, schemaChange] } : records),
  };
}
