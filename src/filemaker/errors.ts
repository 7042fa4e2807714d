/** What happened, then the likely cause and the next step. */
const MESSAGES = {
  credentials: [
    'The account or password is wrong.',
    'Use an account of the FileMaker file, not of the Admin Console. A key or token may have expired.',
  ],
  privilege: [
    'This account may not use OData in this file.',
    'In FileMaker Pro, open File > Manage > Security and give its privilege set the fmodata extended privilege.',
  ],
  closed: [
    'The file is closed, or not on this server.',
    'Open it in the Admin Console. File names are case-sensitive.',
  ],
  'odata-off': [
    'OData seems to be switched off on this server.',
    'Its web server answered, but the OData engine did not. Switch it on in the Admin Console under Connectors > OData API.',
  ],
  unreachable: ['The server cannot be reached.', 'Check its address and port, your VPN, and that it is running.'],
  certificate: [
    'The server’s certificate was not accepted.',
    'Check that the certificate authority file matches this server and its name.',
  ],
  timeout: ['The server did not answer in time.', 'It may be busy. Try again in a moment.'],
  cancelled: ['Cancelled.', ''],
  html: [
    'The server sent a web page in place of an answer.',
    'A login portal, firewall or other site is answering at this address. Check that it is FileMaker Server’s.',
  ],
  'too-old': ['This server is too old for webhooks.', 'Webhooks need FileMaker Server 22.0.4 or later.'],
  syntax: [
    'FileMaker cannot read the fields or the filter.',
    'Put field names in double quotes and text in single quotes, and give timestamps a time zone.',
  ],
  'no-table': [
    'The table does not exist in this file.',
    'It may have been renamed or deleted, or this account may not see it.',
  ],
  'no-record': ['The record does not exist.', 'It may have been deleted. ROWID is not the primary key.'],
  'no-webhook': ['The webhook does not exist.', 'It was deleted, or an edit gave it a new id.'],
  field: [
    'A field does not exist, or is compared with a value of another type.',
    'Check the names and values against the table’s fields.',
  ],
  // Monitors read the kind, so it keeps the name that it got when only one cause was known.
  'name-format': [
    'FileMaker cannot parse this query, or does not support something in it.',
    'Check its operators and functions. A name with non-ASCII letters that is not in double quotes is one cause.',
  ],
  'no-relationship': [
    'The table has no such relationship.',
    'Check the name of the related table occurrence in Manage Database.',
  ],
  unsupported: [
    'FileMaker does not support a cast, function or option that is used here.',
    'Leave it out of the fields or the filter.',
  ],
  'bad-cast': ['A value could not be cast to the type that was asked for.', 'Remove the cast, or correct the value.'],
  capacity: [
    'The server has reached its limit of connections.',
    'Try again later, or check the licence and the connected clients in the Admin Console.',
  ],
  'transfer-limit': [
    'The server has used up its yearly transfer limit for OData and the Data API.',
    'See the usage in the Admin Console, and ask Claris for more.',
  ],
  'schema-locked': ['The file’s schema is locked.', 'Someone has Manage Database open. Try again once it is closed.'],
  receiver: [
    'FileMaker could not deliver to the receiver.',
    'Check that the receiver is running and that the FileMaker machine can reach it.',
  ],
  'too-large': ['The request or its reply is too large.', 'Choose fewer fields or records, or shorten the filter.'],
  proxy: ['The proxy did not pass the request on.', 'Check the server’s address and the proxy’s settings.'],
  'bad-reply': [
    'The server’s reply could not be read.',
    'It was cut off or is not what FileMaker sends. Try again, and check what stands in front of the server.',
  ],
  server: ['FileMaker refused the request.', 'Its own words may say why; fmodata.log on the server may say more.'],
  conflict: [
    'The webhook is no longer the one you were looking at.',
    'Someone changed or deleted it, and FileMaker reuses ids. Nothing was done. Look at the list again.',
  ],
  input: ['The input is not valid.', ''],
  unexpected: ['Something went wrong in this app.', 'Try again. If it keeps happening, please report it.'],
} as const;

export type ErrorKind = keyof typeof MESSAGES;

export interface Particulars {
  message?: string;
  advice?: string;
  detail?: string;
  code?: string;
  status?: number;
  cause?: unknown;
}

/** Every failure in the product becomes one of these, ready to be shown. */
export class FileMakerError extends Error {
  override readonly name = 'FileMakerError';
  readonly kind: ErrorKind;
  /** The likely cause and the next step; may be empty. */
  readonly advice: string;
  /** The server's own words. */
  readonly detail: string | undefined;
  /** FileMaker's error code. */
  readonly code: string | undefined;
  readonly status: number | undefined;

  constructor(kind: ErrorKind, particulars: Particulars = {}) {
    super(particulars.message ?? MESSAGES[kind][0], { cause: particulars.cause });
    this.kind = kind;
    this.advice = particulars.advice ?? MESSAGES[kind][1];
    this.detail = particulars.detail;
    this.code = particulars.code;
    this.status = particulars.status;
  }

  /** The same failure with another message or advice, such as one that names the job that it stopped. */
  withMessage(words: Pick<Particulars, 'message' | 'advice'>): FileMakerError {
    const { message, advice, detail, code, status } = this;
    return new FileMakerError(this.kind, { message, advice, detail, code, status, cause: this, ...words });
  }
}

export function inputError(message: string): FileMakerError {
  return new FileMakerError('input', { message });
}

export function toFileMakerError(error: unknown): FileMakerError {
  if (error instanceof FileMakerError) return error;
  return new FileMakerError('unexpected', {
    detail: error instanceof Error ? error.message : String(error),
    cause: error,
  });
}

export function hasKind(error: unknown, ...kinds: ErrorKind[]): boolean {
  return error instanceof FileMakerError && kinds.includes(error.kind);
}

/** Whether FileMaker said, by a code that we know, that a query's table, fields or filter are wrong. */
export function isQueryFault(error: unknown): boolean {
  return hasKind(error, 'syntax', 'field', 'name-format', 'no-table', 'no-relationship', 'unsupported', 'bad-cast');
}

/** Whether FileMaker read the request and judged it wrong, so that asking again cannot help. */
export function isRefusal(error: unknown): error is FileMakerError {
  if (!(error instanceof FileMakerError)) return false;
  return isQueryFault(error) || (error.kind === 'server' && [200, 400, 404, 501].includes(error.status ?? 0));
}

/** Whether every other request to the file would fail in the same way for now. */
export function isOutage(error: unknown): boolean {
  return (
    hasKind(error, 'credentials', 'privilege', 'closed', 'schema-locked', 'capacity', 'transfer-limit') ||
    hasKind(error, 'unreachable', 'certificate', 'odata-off', 'proxy')
  );
}
