import type { ReactNode } from 'react';
import { credentialsFor, useSession } from '../../data/session.ts';

const WITHOUT_NAME = { otto: 'the account behind your OttoFMS key', claris: 'your Claris ID' };

/** Finishes a sentence about a webhook that is about to be created. FileMaker remembers who created each. */
export function NewOwner({ database }: { database: string }): ReactNode {
  const credentials = credentialsFor(useSession().login, database);
  return (
    <>
      will belong to the account now signed in,{' '}
      <strong className="font-medium wrap-anywhere text-ink">
        {credentials.mode === 'account' ? credentials.account : WITHOUT_NAME[credentials.mode]}
      </strong>
      . FileMaker may read the records with it, so use one that stays active and sees every field.
    </>
  );
}
