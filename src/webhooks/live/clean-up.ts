import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, toFileMakerError } from '../../filemaker/errors.ts';
import { ScratchTable } from '../../filemaker/scratch/table.ts';
import { pause } from '../../filemaker/transport.ts';
import { removeTemporary } from '../inbox/temporary.ts';
import { scratchTables, type Leftovers } from './leftovers.ts';

const DROP_DELAYS_MS = [300, 1500];

async function dropOnce(database: Database, name: string): Promise<void> {
  const exists = async (): Promise<boolean> => (await scratchTables(database)).includes(name);
  if (!(await exists())) return;
  await new ScratchTable(database, name).drop();
  if (await exists())
    throw new FileMakerError('bad-reply', { message: 'The server accepted its deletion, but still lists it.' });
}

/** The list of tables has the last word, since the reply to a creation or a deletion can be lost. */
export async function dropTable(database: Database, name: string): Promise<void> {
  for (let round = 0; ; round++) {
    try {
      return await dropOnce(database, name);
    } catch (error) {
      const delay = DROP_DELAYS_MS[round];
      if (delay === undefined || hasKind(error, 'credentials', 'privilege')) {
        const failure = toFileMakerError(error);
        const cause = failure.kind === 'privilege' ? 'This account may not delete tables.' : failure.message;
        throw failure.withMessage({
          message: `The table ${name} may still be there. ${cause}`,
          advice: 'The next live test removes it. Or delete it in FileMaker Pro, under File > Manage > Database.',
        });
      }
      await pause(delay);
    }
  }
}

/** Webhooks go first: a server may refuse to drop a table that one names. */
export async function removeLeftovers(database: Database, { tables, webhooks }: Leftovers): Promise<void> {
  for (const webhook of webhooks) await removeTemporary(database, webhook);
  for (const name of tables) await dropTable(database, name);
}
