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

function certificate(fault: string): Diagnosis {
  return failing(
    `The receiver’s certificate ${fault}.`,
    `Give the receiver a valid certificate from a public authority. ${CLEARS}`,
  );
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
    frozen('A field name with non-ASCII letters is not in double quotes.', 'Repair the webhook to quote the name.'),
  ],
  [
    1626,
    frozen(
      'FileMaker does not support the protocol in the webhook’s URL.',
      'Edit the URL to start with https:// or http://.',
    ),
  ],
  [1630, frozen('The webhook’s URL is malformed.', 'Edit the webhook and correct the URL.')],
  [212, failing('FileMaker refused the account that reads the records.', ACCOUNT)],
  [9, failing('The account that reads the records has no OData access.', ACCOUNT)],
  [802, failing('The file was closed.', `Open it in the Admin Console. ${CLEARS}`)],
  [303, failing('The schema is locked: someone has Manage Database open.', `Ask them to close it. ${CLEARS}`)],
  [
    1627,
    failing(
      'The receiver refused the webhook’s credentials.',
      'Make the receiver accept them, or edit the webhook’s headers.',
    ),
  ],
  [
    1628,
    failing(
      'The secure connection to the receiver failed.',
      `Check that the receiver speaks HTTPS on this port. ${CLEARS}`,
    ),
  ],
  [1629, failing('The receiver did not answer in time.', `Make it answer first and do its work afterwards. ${CLEARS}`)],
  [
    1631,
    failing(
      'FileMaker cannot connect to the receiver.',
      `Start the receiver, or check its name and the firewall as seen from the FileMaker machine. ${CLEARS}`,
    ),
  ],
  [1632, certificate('has expired')],
  [1633, certificate('is self-signed')],
  [1634, certificate('could not be verified')],
  [
    1638,
    failing(
      'The receiver’s machine refused the connection.',
      `Start the receiver, or check the port in the URL. ${CLEARS}`,
    ),
  ],
]);

export function diagnose({ errorCode, errorMessage }: Pick<QueueEntry, 'errorCode' | 'errorMessage'>): Diagnosis {
  const known = BY_CODE.get(errorCode);
  if (!known) return { frozen: false };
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
