// The FileMaker side of a mirror.
import type { Database } from '../filemaker/client.ts';
import { FileMakerError, hasKind } from '../filemaker/errors.ts';
import { quoteName } from '../filemaker/names.ts';
import type { Table } from '../filemaker/schema.ts';
import { batchSizeFor, planSource, type Selection } from '../webhooks/source/plan-source.ts';
import type { NumberedRow } from '../webhooks/reading/scan.ts';
import { leavesRoom, modIdOf, rowIdProblem, TableReader } from '../webhooks/reading/table-reader.ts';
import { wantedColumns, type WantedColumn } from './columns.ts';
import { MirrorError } from './mirror-error.ts';
import type { MirrorRecord } from './values.ts';

const SAMPLE_SIZE = 200;
/** How often a record is read that keeps changing between the requests that its fields need. */
const MOST_READS = 4;

export const recordOf = (row: NumberedRow): MirrorRecord => ({
  rowId: row.rowId,
  modId: modIdOf(row),
  values: row.values,
});

export class MirrorSource {
  readonly table: Table;
  readonly reader: TableReader;
  readonly wanted: WantedColumn[];
  /** Falls when a read times out. */
  batchSize: number;

  private constructor(table: Table, reader: TableReader, names: string[]) {
    this.table = table;
    this.reader = reader;
    this.wanted = wantedColumns(table, reader.spec.items);
    this.batchSize = batchSizeFor(table, names);
  }

  /** Tries the fields and the filter. `withKey` adds the primary key to the fields. */
  static async open(
    database: Database,
    selection: Selection & { table: string },
    { withKey = false, signal }: { withKey?: boolean; signal?: AbortSignal } = {},
  ): Promise<MirrorSource> {
    const table = await database.schema.table(selection.table);
    if (!table)
      throw new MirrorError(`The file has no table named ${selection.table} that this account can see.`, 'refused');
    const { spec, fields } = planSource(selection, table);
    if (!leavesRoom(database, spec))
      throw new MirrorError('The filter is too long for a URL. Move some of it into a calculation field.', 'refused');
    const problem = await rowIdProblem(database, table.name, fields.keys);
    if (problem) throw new MirrorError(problem, 'refused');
    const items = withKey ? [...new Set([...spec.items, ...fields.keys.map(quoteName)])] : spec.items;
    return new MirrorSource(table, await TableReader.open(database, { ...spec, items }, signal), fields.names);
  }

  /** The records among these that match the filter. `unsettled` ones never held still for a whole read. */
  async read(rowIds: readonly number[]): Promise<{ records: MirrorRecord[]; unsettled: readonly number[] }> {
    const records: MirrorRecord[] = [];
    let unsettled = rowIds;
    for (let reads = 0; reads < MOST_READS && unsettled.length > 0; reads++) {
      const read = await this.#readInParts(unsettled);
      for (const row of read.rows) records.push(recordOf(row));
      unsettled = read.unsettled;
    }
    // A field that the reply lacks would otherwise empty its column.
    const lacking = records[0] && this.wanted.find(({ field }) => records[0]?.values[field] === undefined);
    if (lacking) throw new FileMakerError('bad-reply', { detail: `The records came without ${lacking.field}.` });
    return { records, unsettled };
  }

  async sample(): Promise<MirrorRecord[]> {
    for await (const page of this.reader.scan())
      return (await this.read(page.slice(0, SAMPLE_SIZE).map(({ rowId }) => rowId))).records;
    return [];
  }

  /** Asks for fewer records at a time once FileMaker has been too slow for many, as with unstored calculations. */
  async #readInParts(rowIds: readonly number[]): ReturnType<TableReader['read']> {
    const all: Awaited<ReturnType<TableReader['read']>> = { rows: [], unsettled: [] };
    for (let done = 0; done < rowIds.length;) {
      const part = rowIds.slice(done, done + this.batchSize);
      try {
        const { rows, unsettled } = await this.reader.read(part);
        all.rows.push(...rows);
        all.unsettled.push(...unsettled);
        done += part.length;
      } catch (error) {
        if (!hasKind(error, 'timeout', 'too-large') || part.length === 1) throw error;
        this.batchSize = Math.ceil(part.length / 4);
      }
    }
    return all;
  }
}
