import * as z from 'zod';

/** Each way in which servers differ, or might where nobody has published the answer. docs/sandbox.md explains each. */
export const quirksSchema = z.object({
  version: z.string(),
  spelling: z.enum(['older', 'newer']),

  rootLists: z.enum(['all', 'own', 'unchecked']),
  basicCharset: z.enum(['utf8', 'latin1']),
  xmlErrors: z.boolean(),
  errorsIn200: z.boolean(),
  doubleDecoding: z.boolean(),
  tildeInTable: z.enum(['refused', 'encoded']),
  encodedColon: z.boolean(),
  colonEncodedInNextLink: z.boolean(),
  iisQueryLimit: z.boolean(),

  metadataIds: z.boolean(),
  tableMetadata: z.boolean(),
  wholeMetadata: z.boolean(),
  commentsAndScripts: z.boolean(),
  containerType: z.enum(['Edm.Binary', 'Edm.Stream']),

  bareUppercaseId: z.boolean(),
  bareUnderscoreNames: z.boolean(),
  rowIdFilter: z.boolean(),
  rowIdOrder: z.boolean(),
  inOperator: z.boolean(),
  arithmetic: z.boolean(),
  casts: z.boolean(),
  matchesPattern: z.boolean(),
  inlineCount: z.boolean(),
  countPath: z.boolean(),
  topZero: z.boolean(),
  odataPrefix: z.boolean(),
  invalidJson: z.boolean(),
  pageSize: z.int().positive(),

  patchRevives: z.boolean(),
  writeByRowId: z.boolean(),
  writeStatus: z.literal([200, 204]),
  schemaNeedsFullAccess: z.boolean(),
  dropsWatchedTable: z.boolean(),

  webhooks: z.boolean(),
  separateWebhookLists: z.boolean(),
  getReply: z.enum(['flat', 'wrapped']),
  emptyList: z.enum(['array', 'absent', 'null']),
  advancedOptions: z.enum(['echoed', 'hidden', 'ignored']),
  echoesEndpointHeaders: z.boolean(),
  invoke: z.enum(['at-once', 'queued']),
  invokeAppliesFilter: z.boolean(),
  invokeUnknownRows: z.enum(['skipped', 'refused']),
  invokeWithoutRows: z.enum(['whole-table', 'refused']),
  invokeReply: z.enum(['result', 'empty', 'payload']),
  receiverErrors: z.enum(['http-status', 'url-error', 'delivered']),
  afterMaxAttempts: z.enum(['dropped', 'kept']),
  deletePayload: z.enum(['last-values', 'row-id', 'empty', 'not-sent']),
  deleteAllAsMinusOne: z.boolean(),
});

export type Quirks = z.infer<typeof quirksSchema>;
