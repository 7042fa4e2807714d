import { withoutSuffix } from './address.ts';
import type { Client } from './client.ts';
import { FileMakerError, hasKind, toFileMakerError, type ErrorKind } from './errors.ts';

/** In the order in which they are shown if every file refuses: a missing privilege means that the password was right. */
const FILE_REFUSALS: ErrorKind[] = ['privilege', 'credentials', 'closed'];

/**
 * Proves a login by opening a file with it, the wanted one first, and gives the names of all files.
 * Files are tried one at a time: FileMaker locks an account out after a few wrong passwords.
 */
export async function proveLogin(client: Client, wanted?: string, signal?: AbortSignal): Promise<string[]> {
  const names = await client.databaseNames(signal);
  const first = wanted === undefined ? [] : [listedName(names, wanted) ?? wanted];
  const refusals: FileMakerError[] = [];
  for (const name of new Set([...first, ...names])) {
    try {
      await client.database(name).webhooks.list({ signal });
      return names;
    } catch (error) {
      if (!hasKind(error, ...FILE_REFUSALS)) throw error;
      refusals.push(toFileMakerError(error));
    }
  }
  const rank = (error: FileMakerError): number =>
    error.kind === 'closed' && refusals[0] === error && wanted ? -1 : FILE_REFUSALS.indexOf(error.kind);
  throw (
    refusals.toSorted((a, b) => rank(a) - rank(b))[0] ??
    new FileMakerError('credentials', {
      message: 'The server lists no file for this account.',
      advice: 'Check the password, that the file is open, and that the account has the fmodata extended privilege.',
    })
  );
}

/** The name as the root lists it, for a name given with or without `.fmp12`. */
export function listedName(names: readonly string[], wanted: string): string | undefined {
  return names.find((name) => withoutSuffix(name) === withoutSuffix(wanted));
}
