import type { Quirks } from './quirks.ts';

const newer: Quirks = {
  version: '26.0.1',
  spelling: 'newer',
  rootLists: 'all',
  basicCharset: 'utf8',
  xmlErrors: false,
  errorsIn200: false,
  doubleDecoding: false,
  tildeInTable: 'refused',
  encodedColon: true,
  colonEncodedInNextLink: false,
  iisQueryLimit: false,
  metadataIds: true,
  tableMetadata: true,
  wholeMetadata: true,
  commentsAndScripts: true,
  containerType: 'Edm.Binary',
  bareUppercaseId: true,
  bareUnderscoreNames: true,
  rowIdFilter: true,
  rowIdOrder: true,
  inOperator: true,
  arithmetic: true,
  casts: true,
  matchesPattern: true,
  inlineCount: true,
  countPath: true,
  topZero: true,
  odataPrefix: false,
  invalidJson: false,
  pageSize: 10_000,
  patchRevives: true,
  writeByRowId: true,
  writeStatus: 204,
  schemaNeedsFullAccess: true,
  dropsWatchedTable: true,
  webhooks: true,
  separateWebhookLists: false,
  getReply: 'flat',
  emptyList: 'array',
  advancedOptions: 'echoed',
  echoesEndpointHeaders: false,
  invoke: 'at-once',
  invokeAppliesFilter: true,
  invokeUnknownRows: 'skipped',
  invokeWithoutRows: 'refused',
  invokeReply: 'result',
  receiverErrors: 'http-status',
  afterMaxAttempts: 'dropped',
  deletePayload: 'last-values',
  deleteAllAsMinusOne: true,
};

const older: Quirks = {
  ...newer,
  version: '22.0.4',
  spelling: 'older',
  commentsAndScripts: false,
  invalidJson: true,
  advancedOptions: 'ignored',
  invokeWithoutRows: 'whole-table',
  deleteAllAsMinusOne: false,
};

export const profiles: Record<string, { description: string; quirks: Quirks }> = {
  newer: { description: 'Version 26: the newer spelling, comments, scripts and advanced options', quirks: newer },
  older: { description: 'Version 22.0.4: the older spelling, invalid JSON, no advanced options', quirks: older },
  'too-old': {
    description: 'Version 22.0.2: no webhooks and no metadata for a single table',
    quirks: { ...older, version: '22.0.2', webhooks: false, tableMetadata: false },
  },
  contrary: {
    description: 'Version 26, with the other answer to each open question about webhooks',
    quirks: {
      ...newer,
      rootLists: 'unchecked',
      patchRevives: false,
      writeStatus: 200,
      schemaNeedsFullAccess: false,
      dropsWatchedTable: false,
      separateWebhookLists: true,
      getReply: 'wrapped',
      emptyList: 'absent',
      advancedOptions: 'hidden',
      echoesEndpointHeaders: true,
      invoke: 'queued',
      invokeAppliesFilter: false,
      invokeUnknownRows: 'refused',
      invokeReply: 'empty',
      receiverErrors: 'url-error',
      afterMaxAttempts: 'kept',
      deletePayload: 'row-id',
    },
  },
  limited: {
    description: 'Version 22.0.4, refusing every query feature that is in doubt',
    quirks: {
      ...older,
      rootLists: 'own',
      tableMetadata: false,
      metadataIds: false,
      bareUppercaseId: false,
      bareUnderscoreNames: false,
      rowIdFilter: false,
      rowIdOrder: false,
      inOperator: false,
      arithmetic: false,
      casts: false,
      matchesPattern: false,
      inlineCount: false,
      countPath: false,
      topZero: false,
      writeByRowId: false,
    },
  },
  'odd-host': {
    description: 'Version 22.0.4 on a host with every reported oddity of encoding and errors',
    quirks: {
      ...older,
      basicCharset: 'latin1',
      xmlErrors: true,
      doubleDecoding: true,
      tildeInTable: 'encoded',
      encodedColon: false,
      colonEncodedInNextLink: true,
      iisQueryLimit: true,
      wholeMetadata: false,
      containerType: 'Edm.Stream',
      odataPrefix: true,
      emptyList: 'null',
      invokeReply: 'payload',
    },
  },
  quiet: {
    description: 'Version 26, hiding failures: errors come with status 200, and any answer counts as delivered',
    quirks: { ...newer, errorsIn200: true, receiverErrors: 'delivered', deletePayload: 'empty' },
  },
};

/** Settings that were written for an earlier release may still name these. They change nothing. */
const RETIRED = new Set(['dottedNamesMatch']);

export function resolveQuirks(name = 'newer', overrides: Partial<Quirks> = {}): Quirks {
  const profile = Object.hasOwn(profiles, name) ? profiles[name] : undefined;
  if (!profile) throw new Error(`Unknown sandbox profile "${name}". Choose from: ${Object.keys(profiles).join(', ')}.`);
  // A misspelt quirk would let a test pass against the behaviour that it meant to switch off.
  const unknown = Object.keys(overrides).find((key) => !Object.hasOwn(newer, key) && !RETIRED.has(key));
  if (unknown) throw new Error(`Unknown sandbox quirk "${unknown}". Choose from: ${Object.keys(newer).join(', ')}.`);
  return { ...profile.quirks, ...overrides };
}
