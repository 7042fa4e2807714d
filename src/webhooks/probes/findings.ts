/** What the live test can settle about a server, in the names and values of the sandbox's quirks (docs/sandbox.md). */
export interface Findings {
  deletePayload: 'last-values' | 'row-id' | 'empty' | 'not-sent';
  receiverErrors: 'http-status' | 'url-error' | 'delivered';
  afterMaxAttempts: 'dropped' | 'kept';
  advancedOptions: 'echoed' | 'hidden' | 'ignored';
  invoke: 'at-once' | 'queued';
  invokeAppliesFilter: boolean;
  invokeUnknownRows: 'skipped' | 'refused';
  invokeReply: 'result' | 'empty' | 'payload';
  patchRevives: boolean;
  writeByRowId: boolean;
  writeStatus: 200 | 204;
  version: string;
  spelling: 'older' | 'newer';
  getReply: 'flat' | 'wrapped';
  separateWebhookLists: boolean;
  xmlErrors: boolean;
  errorsIn200: boolean;
  odataPrefix: boolean;
  invalidJson: boolean;
  encodedColon: boolean;
  metadataIds: boolean;
  rowIdFilter: boolean;
  rowIdOrder: boolean;
  inOperator: boolean;
  arithmetic: boolean;
  casts: boolean;
  matchesPattern: boolean;
  inlineCount: boolean;
  countPath: boolean;
  topZero: boolean;
}

/** The findings whose value is yes or no. */
export type Feature = { [Name in keyof Findings]: Findings[Name] extends boolean ? Name : never }[keyof Findings];

export const UNKNOWN = 'unknown';

export type Quirks = { [Name in keyof Findings]: Findings[Name] | typeof UNKNOWN };

export type Timings = Record<'retryMs' | 'deliveryMs', number | typeof UNKNOWN>;

export const unknownTimings = (): Timings => ({ retryMs: UNKNOWN, deliveryMs: UNKNOWN });

export const unknownQuirks = (): Quirks => ({
  deletePayload: UNKNOWN,
  receiverErrors: UNKNOWN,
  afterMaxAttempts: UNKNOWN,
  advancedOptions: UNKNOWN,
  invoke: UNKNOWN,
  invokeAppliesFilter: UNKNOWN,
  invokeUnknownRows: UNKNOWN,
  invokeReply: UNKNOWN,
  patchRevives: UNKNOWN,
  writeByRowId: UNKNOWN,
  writeStatus: UNKNOWN,
  version: UNKNOWN,
  spelling: UNKNOWN,
  getReply: UNKNOWN,
  separateWebhookLists: UNKNOWN,
  xmlErrors: UNKNOWN,
  errorsIn200: UNKNOWN,
  odataPrefix: UNKNOWN,
  invalidJson: UNKNOWN,
  encodedColon: UNKNOWN,
  metadataIds: UNKNOWN,
  rowIdFilter: UNKNOWN,
  rowIdOrder: UNKNOWN,
  inOperator: UNKNOWN,
  arithmetic: UNKNOWN,
  casts: UNKNOWN,
  matchesPattern: UNKNOWN,
  inlineCount: UNKNOWN,
  countPath: UNKNOWN,
  topZero: UNKNOWN,
});
