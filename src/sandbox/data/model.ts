import * as z from 'zod';

// These schemas are the stored format too: any change but a new optional key needs a new version in store.ts.

const containerSchema = z.object({ name: z.string(), type: z.string(), base64: z.string() });

/** A number too long for a double is kept as its digits, and a failed calculation as `?`. */
const scalarSchema = z.union([z.string(), z.number(), z.null(), containerSchema]);
export const valueSchema = z.union([scalarSchema, z.array(scalarSchema)]);

const fieldSchema = z.object({
  id: z.int().positive(),
  name: z.string(),
  type: z.enum(['text', 'number', 'date', 'time', 'timestamp', 'container']),
  repetitions: z.int().positive().optional(),
  calculation: z.boolean().optional(),
  /** Makes this a summary: the total of the named field. */
  summaryOf: z.string().optional(),
  global: z.boolean().optional(),
  indexed: z.boolean().optional(),
  autoEnter: z.enum(['serial', 'uuid', 'created', 'modified', 'modification-count']).optional(),
  /** What a new record gets. The sandbox evaluates no formulas, so this is a calculation's result too. */
  initial: valueSchema.optional(),
  valueList: z.string().optional(),
  storage: z.enum(['ExternalSecurePath', 'ExternalOpenPath', 'EnclosedPath']).optional(),
  comment: z.string().optional(),
  aiAnnotation: z.string().optional(),
});

/** `values[n]` belongs to the field whose id is n + 1, so renaming or removing a field touches no row. */
const rowSchema = z.object({ id: z.int(), modId: z.int(), values: z.array(valueSchema) });

const tableSchema = z.object({
  id: z.int(),
  name: z.string(),
  comment: z.string().optional(),
  key: z.array(z.string()),
  relations: z.array(z.string()),
  fields: z.array(fieldSchema),
  rows: z.array(rowSchema),
  lastFieldId: z.int(),
  lastRowId: z.int(),
  modCount: z.int(),
});

const entrySchema = z.object({
  operation: z.enum(['ADD', 'UPDATE', 'DELETE', 'SCHEMA']),
  rowIDs: z.array(z.int()),
  status: z.string(),
  lastErrorCode: z.int(),
  lastErrorMessage: z.string(),
  sendAttempts: z.int(),
  deleted: z.array(rowSchema).optional(),
  invoked: z.boolean().optional(),
});

const headersSchema = z.record(z.string(), z.string());

export const addBodySchema = z.object({
  webhook: z.string().min(1),
  tableName: z.string().min(1),
  select: z.string().default(''),
  filter: z.string().default(''),
  headers: headersSchema.default({}),
  endpointHeaders: headersSchema.optional(),
  notifySchemaChanges: z.boolean().default(false),
  maxFailedAttempts: z.int().nonnegative().default(0),
  queryHeaders: headersSchema.default({}),
});

const webhookSchema = addBodySchema.omit({ endpointHeaders: true }).extend({
  id: z.int(),
  /** Whether it was added under the file's name with `.fmp12`. */
  suffixed: z.boolean(),
  queue: z.array(entrySchema),
  /** Its queue is never worked on, and shows no error. */
  stalled: z.boolean().optional(),
});

/** An account has both privileges, unless it says otherwise. */
const accountSchema = z.object({
  account: z.string(),
  password: z.string(),
  fmodata: z.boolean().optional(),
  fullAccess: z.boolean().optional(),
});

/** What a script does. The sandbox runs no script steps, so one without any of these just succeeds. */
const scriptActionSchema = z.object({
  code: z.int().optional(),
  result: z.string().optional(),
  takesMs: z.int().nonnegative().optional(),
  /** The text field that gets a new value at each run, in the record that the parameter names. */
  stamps: z.string().optional(),
});

export const fileSchema = z.object({
  name: z.string(),
  accounts: z.array(accountSchema),
  tables: z.array(tableSchema),
  scripts: z.array(z.string()),
  /** By the script's name. */
  scriptActions: z.record(z.string(), scriptActionSchema).optional(),
  webhooks: z.array(webhookSchema),
  open: z.boolean(),
  schemaLocked: z.boolean(),
  processorStatus: z.string(),
  /** The error that every request to the file gets. */
  refusal: z.literal([211, 214, 812, 953, -1006]).optional(),
});

export type Container = z.infer<typeof containerSchema>;
export type Scalar = z.infer<typeof scalarSchema>;
export type Value = z.infer<typeof valueSchema>;
export type Values = Record<string, Value>;
export type Field = z.infer<typeof fieldSchema>;
export type Row = z.infer<typeof rowSchema>;
export type TableData = z.infer<typeof tableSchema>;
export type Entry = z.infer<typeof entrySchema>;
export type AddBody = z.input<typeof addBodySchema>;
export type Webhook = z.infer<typeof webhookSchema>;
export type FileData = z.infer<typeof fileSchema>;

/** A bare name is a text field. */
export type FieldSeed = string | (Omit<Field, 'id' | 'type'> & { type?: Field['type'] });

export interface TableSeed {
  name: string;
  fields: FieldSeed[];
  key?: string[];
  relations?: string[];
  comment?: string;
  /** They get the row ids 1, 2, 3 and so on. */
  records?: Values[];
}

export type EntrySeed = Pick<Entry, 'operation' | 'rowIDs'> & Partial<Entry>;

export interface FileSeed {
  name: string;
  /** admin / admin, unless given. */
  accounts?: FileData['accounts'];
  tables: TableSeed[];
  scripts?: string[];
  scriptActions?: FileData['scriptActions'];
  webhooks?: (AddBody & { queue?: EntrySeed[] })[];
}
