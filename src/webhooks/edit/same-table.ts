import type { Database } from '../../filemaker/client.ts';
import { isRefusal } from '../../filemaker/errors.ts';
import type { Table } from '../../filemaker/schema.ts';

/** Asked when the old webhook's table is not in the file any more: it was either renamed or deleted. */
export interface TableQuestion {
  oldTable: string;
  newTable: string;
  /** How many queued rows depend on the answer. */
  rows: number;
}

/** Whether row ids of one table name the same records in the other. Gives `undefined` where the schema cannot tell. */
export async function isSameTable(
  database: Database,
  oldTable: string,
  newTable: string,
): Promise<boolean | undefined> {
  if (oldTable.toLowerCase() === newTable.toLowerCase()) return true;
  const find = (name: string): Promise<Table | undefined> =>
    database.schema.table(name).catch((error: unknown) => {
      if (isRefusal(error)) return undefined;
      throw error;
    });
  const [before, after] = [await find(oldTable), await find(newTable)];
  if (before && after) return before.name === after.name;
  // An id survives a rename. A name that is gone says nothing.
  return oldTable.startsWith('FMTID:') && after?.id !== undefined ? oldTable === after.id : undefined;
}
