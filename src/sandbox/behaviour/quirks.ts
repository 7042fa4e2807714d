/** Each way in which servers differ, or might where nobody has published the answer. docs/sandbox.md explains each. */
export interface Quirks {
  version: string;
  spelling: 'older' | 'newer';

  rootLists: 'all' | 'own' | 'unchecked';
  basicCharset: 'utf8' | 'latin1';
  xmlErrors: boolean;
  errorsIn200: boolean;
  doubleDecoding: boolean;
  encodedColon: boolean;
  colonEncodedInNextLink: boolean;
  iisQueryLimit: boolean;

  metadataIds: boolean;
  tableMetadata: boolean;
  wholeMetadata: boolean;
  commentsAndScripts: boolean;
  containerType: 'Edm.Binary' | 'Edm.Stream';

  bareUppercaseId: boolean;
  dottedNamesMatch: boolean;
  rowIdFilter: boolean;
  rowIdOrder: boolean;
  inOperator: boolean;
  arithmetic: boolean;
  casts: boolean;
  matchesPattern: boolean;
  inlineCount: boolean;
  countPath: boolean;
  topZero: boolean;
  odataPrefix: boolean;
  invalidJson: boolean;
  pageSize: number;

  webhooks: boolean;
  separateWebhookLists: boolean;
  getReply: 'flat' | 'wrapped';
  emptyList: 'array' | 'absent' | 'null';
  advancedOptions: 'echoed' | 'hidden' | 'ignored';
  echoesEndpointHeaders: boolean;
  invoke: 'at-once' | 'queued';
  invokeAppliesFilter: boolean;
  invokeUnknownRows: 'skipped' | 'refused';
  invokeWithoutRows: 'whole-table' | 'refused';
  invokeReply: 'result' | 'empty' | 'payload';
  receiverErrors: 'http-status' | 'url-error' | 'delivered';
  afterMaxAttempts: 'dropped' | 'kept';
  deletePayload: 'last-values' | 'row-id' | 'empty';
  deleteAllAsMinusOne: boolean;
}
