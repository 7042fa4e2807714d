// One pass over a FileMaker table and its SQL table side by side, in the order of their row ids.
import { readAhead } from '../webhooks/reading/scan.ts';
import { inBatches } from '../webhooks/records/row-ids.ts';
import type { Column } from './columns.ts';
import { recordOf, type MirrorSource } from './source.ts';
import type { StoredRows, Version } from './stored-rows.ts';
import type { MirrorRecord } from './values.ts';

/** A record with only its key for values, and its row if it has one. */
export type Pair = { record: MirrorRecord; stored: Version | undefined };

export interface Stretch {
  pairs: Pair[];
  /** Rows whose records the scan did not list. Only a read can confirm that they are gone. */
  unlisted: number[];
}

/** `rows` is left out where the SQL table does not exist. Each version holds the text of the `keyColumns`. */
export async function* walk(
  source: MirrorSource,
  rows: StoredRows | undefined,
  keyColumns: readonly Column[] = [],
): AsyncGenerator<Stretch> {
  let after = Number.MIN_SAFE_INTEGER;
  const join = async (pairs: Pair[], upTo: number): Promise<Stretch> => {
    const unlisted: number[] = [];
    let index = 0;
    for await (const versions of rows?.versions(after, upTo, keyColumns) ?? []) {
      for (const version of versions) {
        while ((pairs[index]?.record.rowId ?? Infinity) < version[0]) index += 1;
        const pair = pairs[index];
        if (pair?.record.rowId === version[0]) pair.stored = version;
        else unlisted.push(version[0]);
      }
    }
    after = upTo;
    return { pairs, unlisted };
  };
  for await (const page of readAhead(source.reader.scan())) {
    const pairs = page.map((row) => ({ record: recordOf(row), stored: undefined }));
    yield await join(pairs, page.at(-1)?.rowId ?? after);
  }
  yield await join([], Number.MAX_SAFE_INTEGER);
}

export type Batch = Awaited<ReturnType<MirrorSource['read']>> & { asked: number[] };

/** So that FileMaker has a request to work on while the answer to another is parsed and written. */
const READS_UNDER_WAY = 2;

/** Reads the records with these ids, and yields them batch by batch in the same order. */
export async function* readBatches(source: MirrorSource, rowIds: AsyncIterable<number[]>): AsyncGenerator<Batch> {
  const underWay: Promise<Batch>[] = [];
  for await (const list of rowIds) {
    for (const asked of inBatches(list, source.batchSize)) {
      const oldest = underWay.length === READS_UNDER_WAY ? await underWay.shift() : undefined;
      const batch = source.read(asked).then((read) => ({ ...read, asked }));
      // Its failure is thrown when its turn comes.
      batch.catch(() => undefined);
      underWay.push(batch);
      if (oldest) yield oldest;
    }
  }
  for (const batch of underWay) yield await batch;
}

/** The row ids that were asked for, and whose records have left the table or the filter since they were listed. */
export function vanished({ asked, records, unsettled }: Batch): number[] {
  if (records.length + unsettled.length === asked.length) return [];
  const seen = new Set([...records.map(({ rowId }) => rowId), ...unsettled]);
  return asked.filter((rowId) => !seen.has(rowId));
}
