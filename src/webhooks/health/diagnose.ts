import { errorOfCode } from '../../filemaker/error-codes.ts';
import type { QueueEntry } from '../../filemaker/webhook.ts';

export interface Diagnosis {
  /** The webhook's own definition is at fault, so retries can never succeed. */
  frozen: boolean;
  /** Absent for an error that is not known: FileMaker's words then stand alone, without a guess. */
  cause?: string;
  nextStep?: string;
}

const frozen = (cause: string, nextStep: string): Diagnosis => ({ frozen: true, cause, nextStep });
const failing = (cause: string, nextStep: string): Diagnosis => ({ frozen: false, cause, nextStep });

const CLEARS = 'The queue then clears by itself.';
const ACCOUNT = `Check that the account which created the webhook is active and has the fmodata extended privilege. ${CLEARS}`;

/** In the same words as when a request gets this code. */
function sameAsRequest(code: number, isFrozen: boolean, more = ''): [number, Diagnosis] {
  const { message, advice = '' } = errorOfCode(String(code)) ?? {};
  return [code, { frozen: isFrozen, cause: message, nextStep: `${advice} ${more}`.trim() }];
}

const BY_CODE = new Map<number, Diagnosis>([
  [
    -1002,
    frozen(
      'FileMaker cannot read this webhook’s fields or filter.',
      'Repair it: quote its field names and correct its values.',
    ),
  ],
  [
    -1020,
    frozen(
      'The webhook’s table no longer exists under that name.',
      'Edit the webhook and choose the table, or give the table its name back.',
    ),
  ],
  [
    -1023,
    frozen(
      'A queued record no longer exists.',
      'Repair the webhook: it is created afresh and the other records are sent again.',
    ),
  ],
  [
    -1061,
    frozen('FileMaker lost track of this webhook.', 'Repair it: it is created afresh and its records are sent again.'),
  ],
  [
    8309,
    frozen(
      'The webhook uses a missing field, or compares a field with a value of another type.',
      'Repair it: drop or replace the field, or correct the value.',
    ),
  ],
  [
    8310,
    frozen(
      'FileMaker cannot parse this webhook’s fields or filter, or does not support something in them.',
      'Repair it: check its operators and functions, and quote any name with non-ASCII letters.',
    ),
  ],
  [
    -1019,
    frozen(
      'The webhook uses a relationship that its table does not have.',
      'Edit it to drop or replace the related field.',
    ),
  ],
  ...[501, 502, 1626, 1630].map((code) => sameAsRequest(code, true)),
  ...[211, 214, 812, 953, 1628, 1629, 1632, 1633, 1634, 1638].map((code) => sameAsRequest(code, false, CLEARS)),
  ...[-1064, 1627].map((code) => sameAsRequest(code, false)),
  [-1006, failing('FileMaker refused the account or Claris ID token that created the webhook.', ACCOUNT)],
  [212, failing('FileMaker refused the account that reads the records.', ACCOUNT)],
  [9, failing('The account that reads the records has no OData access.', ACCOUNT)],
  [802, failing('The file was closed.', `Open it in the Admin Console. ${CLEARS}`)],
  [303, failing('The schema is locked: someone has Manage Database open.', `Ask them to close it. ${CLEARS}`)],
  [
    1631,
    failing(
      'FileMaker cannot connect to the receiver.',
      `Start the receiver, or check its name and the firewall as seen from the FileMaker machine. ${CLEARS}`,
    ),
  ],
]);

/** How a receiver's HTTP status is recorded is unknown, and some of FileMaker's codes are statuses as well. */
function mayBeHttpStatus(code: number, message: string): boolean {
  if (code === 501 || code === 502) return !/\b(?:cast|function|option)|validat/i.test(message);
  return code >= 300 && code < 600 && /\bHTTP\b|See Other/i.test(message);
}

export function diagnose({ errorCode, errorMessage }: Pick<QueueEntry, 'errorCode' | 'errorMessage'>): Diagnosis {
  const known = BY_CODE.get(errorCode);
  if (!known || mayBeHttpStatus(errorCode, errorMessage)) return { frozen: false };
  if (errorCode === -1002 && /at: '?id'?\s*$/i.test(errorMessage)) {
    return frozen(
      'The field id is not in double quotes.',
      'FileMaker cannot read that name bare: repair the webhook to quote it.',
    );
  }
  const missing = /field named '(.*)' does not exist/.exec(errorMessage)?.[1];
  if (missing !== undefined && errorCode === 8309) {
    return frozen(`The table has no field named ${missing}.`, 'Repair the webhook to drop or replace the field.');
  }
  return known;
}

/** In place of the usual next step, since a doorbell's receiver is the relay. */
export const DOORBELL_NEXT_STEP =
  'Check that the relay is running, and that FileMaker can reach it. If the relay is gone for good, delete this doorbell.';
