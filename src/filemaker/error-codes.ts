import { FileMakerError, type ErrorKind, type Particulars } from './errors.ts';

/** A code's kind, with words of its own where several codes share the kind. */
type Meaning = [kind: ErrorKind, message?: string, advice?: string];

const CERTIFICATE = 'Give the receiver a valid certificate from a public authority.';

const MEANINGS: Record<string, Meaning> = {
  '-1002': ['syntax'],
  '-1006': ['credentials', 'The account, password or Claris ID token is wrong.'],
  '-1019': ['no-relationship'],
  '-1020': ['no-table'],
  '-1023': ['no-record'],
  '-1061': ['no-webhook'],
  '-1064': [
    'closed',
    'The file is closed, and its webhooks were created with other credentials.',
    'Open it in the Admin Console, or use the account that created them.',
  ],
  9: ['privilege'],
  211: ['credentials', 'The account’s password has expired.', 'Open the file in FileMaker Pro and set a new one.'],
  212: ['credentials'],
  214: [
    'credentials',
    'The account is locked after too many login attempts.',
    'Stop whatever uses a wrong password, and wait five minutes.',
  ],
  303: ['schema-locked'],
  501: ['unsupported'],
  502: ['bad-cast'],
  802: ['closed'],
  812: ['capacity'],
  953: ['transfer-limit'],
  8309: ['field'],
  8310: ['name-format'],
  1626: [
    'receiver',
    'FileMaker does not support the protocol in the webhook’s URL.',
    'Edit the URL to start with https:// or http://.',
  ],
  1627: [
    'receiver',
    'The receiver refused the webhook’s credentials.',
    'Make the receiver accept them, or edit the webhook’s headers.',
  ],
  1628: [
    'receiver',
    'The secure connection to the receiver failed.',
    'Check that the receiver speaks HTTPS on this port.',
  ],
  1629: ['receiver', 'The receiver did not answer in time.', 'Make it answer first and do its work afterwards.'],
  1630: ['receiver', 'The webhook’s URL is malformed.', 'Edit the webhook and correct the URL.'],
  1631: ['receiver'],
  1632: ['receiver', 'The receiver’s certificate has expired.', CERTIFICATE],
  1633: ['receiver', 'The receiver’s certificate is self-signed.', CERTIFICATE],
  1634: ['receiver', 'The receiver’s certificate could not be verified.', CERTIFICATE],
  1638: [
    'receiver',
    'The receiver’s machine refused the connection.',
    'Start the receiver, or check the port in the URL.',
  ],
  'proxy-unreachable': ['unreachable'],
  'proxy-certificate': ['certificate'],
  'proxy-timeout': ['timeout'],
  'proxy-too-large': ['too-large'],
  'proxy-redirect': ['proxy'],
  'proxy-refused': ['proxy'],
};

/** The error for a code of FileMaker's or of our proxy's. An unknown code gives none: its cause is not guessed. */
export function errorOfCode(code: string, particulars: Particulars = {}): FileMakerError | undefined {
  const meaning = Object.hasOwn(MEANINGS, code) ? MEANINGS[code] : undefined;
  if (!meaning) return undefined;
  const [kind, message, advice] = meaning;
  return new FileMakerError(kind, { message, advice, ...particulars });
}
