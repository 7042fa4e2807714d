import { withoutSuffix } from '../../filemaker/address.ts';
import { FileMakerError } from '../../filemaker/errors.ts';
import type { RelayStatus } from './api.ts';
import type { RelayClient } from './client.ts';

/** A relay serves one file. Taking it for another file's relay would apply, prune or back up the wrong webhooks. */
export async function relayStatusFor(relay: RelayClient, database: string | undefined): Promise<RelayStatus> {
  const status = await relay.status();
  const folded = (name: string): string => withoutSuffix(name).toLowerCase();
  if (database === undefined || folded(status.database) === folded(database)) return status;
  throw new FileMakerError('input', {
    message: `The relay serves ${status.database}, not ${database}.`,
    advice: 'Name the relay of that file, or none.',
  });
}
