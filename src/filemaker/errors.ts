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
  'name-format': [
    'FileMaker cannot read a field name.',
    'A name with accents or other non-ASCII letters must be in double quotes.',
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

interface Particulars {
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

  /** The same failure, told from the point of view of the larger job that it stopped. */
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

/** Whether FileMaker read the request and judged it wrong, so that asking again cannot help. */
export function isRefusal(error: unknown): error is FileMakerError {
  if (!(error instanceof FileMakerError)) return false;
  if (hasKind(error, 'syntax', 'field', 'name-format', 'no-table')) return true;
  return error.kind === 'server' && [200, 400, 404, 501].includes(error.status ?? 0);
}

const KINDS_BY_CODE = new Map<string, ErrorKind>([
  ['-1002', 'syntax'],
  ['-1020', 'no-table'],
  ['-1023', 'no-record'],
  ['-1061', 'no-webhook'],
  ['8309', 'field'],
  ['8310', 'name-format'],
  ['212', 'credentials'],
  ['9', 'privilege'],
  ['802', 'closed'],
  ['303', 'schema-locked'],
  ...[1626, 1627, 1628, 1629, 1630, 1631, 1632, 1633, 1634, 1638].map((code) => [String(code), 'receiver'] as const),
  ['proxy-unreachable', 'unreachable'],
  ['proxy-certificate', 'certificate'],
  ['proxy-timeout', 'timeout'],
  ['proxy-too-large', 'too-large'],
  ['proxy-redirect', 'proxy'],
  ['proxy-refused', 'proxy'],
]);

export function kindOfCode(code: string): ErrorKind | undefined {
  return KINDS_BY_CODE.get(code);
}
