export type FieldType = 'text' | 'number' | 'date' | 'time' | 'timestamp' | 'container' | 'unknown';

/** Annotations that the server leaves out are left out here too, which keeps a schema of 100,000 fields small. */
export interface Field {
  name: string;
  type: FieldType;
  /** As the server wrote it, such as `Edm.String`. */
  edmType: string;
  /** `FMFID:n`; absent on some hosts. */
  id?: string;
  key?: boolean;
  calculation?: boolean;
  summary?: boolean;
  global?: boolean;
  indexed?: boolean;
  autoEnter?: boolean;
  readOnly?: boolean;
  /** Changes with every modification of the record. */
  versionId?: boolean;
  repetitions?: number;
  valueList?: string;
  defaultValue?: string;
  storage?: { kind: 'secure' | 'open' | 'enclosed'; path: string };
  comment?: string;
  aiAnnotation?: string;
}

export interface Table {
  name: string;
  /** `FMTID:n`; absent on some hosts. */
  id?: string;
  comment?: string;
  aiAnnotation?: string;
  fields: Field[];
  /** Names of the related table occurrences. */
  relations: string[];
}

export interface Schema {
  /** Such as `22.0.4`. */
  version?: string;
  tables: Table[];
  scripts: string[];
}

export const fieldTypeLabels: Record<FieldType, string> = {
  text: 'Text',
  number: 'Number',
  date: 'Date',
  time: 'Time',
  timestamp: 'Timestamp',
  container: 'Container',
  unknown: 'Unknown',
};

/** Every table has these, though `$metadata` never lists them. */
export const rowFields: readonly Field[] = [
  { name: 'ROWID', type: 'number', edmType: 'Edm.Int64', readOnly: true },
  { name: 'ROWMODID', type: 'number', edmType: 'Edm.Int64', readOnly: true },
];

/** What FileMaker sends when no field is selected: it leaves containers and summaries out. */
export function usualFields(table: Table | undefined): Field[] {
  return table?.fields.filter(({ type, summary }) => type !== 'container' && !summary) ?? [];
}

const indexes = new WeakMap<Table, Map<string, Field>>();

/** Finds a field by its `FMFID:` or its name. FileMaker ignores case in names, so compare `name` if case matters. */
export function findField(table: Table, name: string): Field | undefined {
  let index = indexes.get(table);
  if (!index) {
    index = new Map();
    for (const field of [...rowFields, ...table.fields]) {
      index.set(field.name.toLowerCase(), field);
      if (field.id) index.set(field.id.toLowerCase(), field);
    }
    indexes.set(table, index);
  }
  return index.get(name.toLowerCase());
}
