import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import { cellText } from '../../filemaker/json.ts';
import { formatSelect, quoteName } from '../../filemaker/names.ts';
import { fitsUrl, selectParts } from '../check/url-length.ts';
import { rangeFilters } from './ranges.ts';
import { andFilters, numbered, scanRows, type NumberedRow } from './scan.ts';

export interface ReaderSpec {
  table: string;
  /** Items as written in a `select`. */
  items: readonly string[];
  /** The names of the primary key's fields, which every read includes. */
  keys: readonly string[];
  filter: string;
}

/** Why a record is no longer among those that a webhook sends. */
export type Absence = 'deleted' | 'filter';

const ROW_FIELDS = 'ROWID,ROWMODID';
/** Stands in for the conditions on ROWID when a URL is measured. */
const ROOM_FOR_ROW_IDS = 'x'.repeat(300);
/** On a server that cannot filter by ROWID, up to this many records are fetched one by one rather than by a scan. */
const MOST_SINGLE_READS = 25;
const FALLBACK_PAGE = 2000;

export function modIdOf({ values }: NumberedRow): number {
  return typeof values.ROWMODID === 'number' ? values.ROWMODID : Number.parseInt(cellText(values.ROWMODID), 10);
}

/** Whether the filter leaves room in a URL for the row ids that each read adds to it. */
export function leavesRoom(database: Database, { table, keys, filter }: ReaderSpec): boolean {
  const select = `${ROW_FIELDS},${formatSelect(keys)}`;
  return fitsUrl(database, table, { select, filter: andFilters(filter, ROOM_FOR_ROW_IDS) });
}

/** Reads a table's records by row id, with any number of fields, on any host. A read that fails always throws. */
export class TableReader {
  readonly spec: ReaderSpec;
  readonly #database: Database;
  readonly #signal: AbortSignal | undefined;
  /** ROWID, ROWMODID and the key. */
  readonly #identity: string;
  /** The fields, in lists that each fit in a URL. The first is read with the filter. */
  readonly #parts: string[];
  /** By filter, on a server that cannot filter by ROWID. */
  #positions: Map<string, { skip: number }> | undefined;

  private constructor(database: Database, spec: ReaderSpec, signal: AbortSignal | undefined) {
    const { table, items, keys, filter } = spec;
    this.spec = spec;
    this.#database = database;
    this.#signal = signal;
    this.#identity = [ROW_FIELDS, ...keys.map(quoteName)].join(',');
    const all = [...new Set([...items, ...keys.map(quoteName)])].filter((item) => !/^ROW(?:MOD)?ID$/.test(item));
    const lists = all.length === 0 ? [] : selectParts(database, table, all.join(','), ROOM_FOR_ROW_IDS);
    const parts = lists.map((list) => `${ROW_FIELDS},${list}`);
    const [first] = parts;
    const takesFilter =
      first && fitsUrl(database, table, { select: first, filter: andFilters(filter, ROOM_FOR_ROW_IDS) });
    this.#parts = takesFilter ? parts : [ROW_FIELDS, ...parts];
  }

  /** Tries the fields and the filter, and finds out whether the server can filter by ROWID. */
  static async open(database: Database, spec: ReaderSpec, signal?: AbortSignal): Promise<TableReader> {
    const reader = new TableReader(database, spec, signal);
    await reader.tryFields();
    const [sample] = await reader.#query('ROWID', '', 1);
    const id = sample?.rowId ?? 1;
    const found = await reader
      .#query('ROWID', `ROWID eq ${id} or (ROWID ge ${id} and ROWID le ${id})`, 2)
      .catch((error: unknown) => {
        if (isRefusal(error)) return undefined;
        throw error;
      });
    if (!found || (sample && (found.length !== 1 || found[0]?.rowId !== id))) reader.#positions = new Map();
    return reader;
  }

  /** Throws FileMaker's refusal if a field or the filter no longer fits the table. */
  async tryFields(): Promise<void> {
    for (const [index, part] of this.#parts.entries()) await this.#query(part, index === 0 ? this.spec.filter : '', 1);
  }

  /** ROWID, ROWMODID and the key of each matching record above `after`. */
  scan(after = 0): AsyncGenerator<NumberedRow[]> {
    return this.#scan(this.#identity, this.spec.filter, after);
  }

  /**
   * The records among these that match the filter. `unsettled` ones changed between the requests that one record can
   * need, and must be read again.
   */
  async read(rowIds: readonly number[]): Promise<{ rows: NumberedRow[]; unsettled: number[] }> {
    const { filter } = this.spec;
    // Finding a few records by a scan is cheaper without their fields.
    const scansForFew = this.#positions && filter !== '' && rowIds.length <= MOST_SINGLE_READS;
    const [first = ROW_FIELDS, ...others] = scansForFew ? [ROW_FIELDS, ...this.#parts] : this.#parts;
    const rows = await this.#find(first, filter, rowIds);
    if ([...rows.values()].some((row) => Number.isNaN(modIdOf(row))))
      throw new FileMakerError('bad-reply', { detail: 'A record came without its ROWMODID.' });
    const unsettled: number[] = [];
    for (const part of others) {
      const more = await this.#find(part, '', [...rows.keys()]);
      for (const [rowId, row] of rows) {
        const rest = more.get(rowId);
        if (rest && modIdOf(rest) === modIdOf(row)) Object.assign(row.values, rest.values);
        else if (rows.delete(rowId)) unsettled.push(rowId);
      }
    }
    return { rows: [...rows.values()], unsettled };
  }

  /** Confirms that records which a read did not find are gone. One that turns out to match is left out. */
  async confirmAbsent(rowIds: readonly number[]): Promise<Map<number, Absence>> {
    const { table, filter } = this.spec;
    const existing = await this.#find('ROWID', '', rowIds);
    const deleted = rowIds.filter((rowId) => !existing.has(rowId));
    // A list that is wrongly empty looks just like a deletion. A lookup by key has to say "no such record".
    for (const rowId of new Set(deleted.length <= 5 ? deleted : [...deleted.slice(0, 2), ...deleted.slice(-2)])) {
      if (await this.#database.records.get(table, rowId, 'ROWID', { signal: this.#signal }))
        throw new FileMakerError('bad-reply', {
          detail: `A list left out the record with ROWID ${rowId}, which exists.`,
        });
    }
    const matching = filter === '' ? existing : await this.#find('ROWID', filter, [...existing.keys()]);
    return new Map<number, Absence>([
      ...deleted.map((rowId) => [rowId, 'deleted'] as const),
      ...[...existing.keys()].filter((rowId) => !matching.has(rowId)).map((rowId) => [rowId, 'filter'] as const),
    ]);
  }

  async #query(select: string, filter: string, top: number): Promise<NumberedRow[]> {
    const page = await this.#database.records.query(this.spec.table, { select, filter, top }, { signal: this.#signal });
    return numbered(page.rows);
  }

  #scan(select: string, filter: string, after: number, pageSize?: number): AsyncGenerator<NumberedRow[]> {
    const position = this.#positions && (this.#positions.get(select + filter) ?? { skip: 0 });
    if (position) this.#positions?.set(select + filter, position);
    const options = { after, pageSize, position, signal: this.#signal };
    return scanRows(this.#database, { table: this.spec.table, select, filter }, options);
  }

  async #find(select: string, filter: string, rowIds: readonly number[]): Promise<Map<number, NumberedRow>> {
    const { table } = this.spec;
    const sorted = rowIds.toSorted((a, b) => a - b);
    const wanted = new Set(sorted);
    const found = new Map<number, NumberedRow>();
    const keep = (rows: NumberedRow[]): void => {
      for (const row of rows) if (wanted.has(row.rowId)) found.set(row.rowId, row);
    };
    if (!this.#positions) {
      for (const range of rangeFilters(this.#database, table, sorted, { select, filter }))
        keep(await this.#query(select, andFilters(filter, range.filter), range.most));
    } else if (sorted.length <= (filter === '' ? MOST_SINGLE_READS : 0)) {
      for (const rowId of sorted) {
        const row = await this.#database.records.get(table, rowId, select, { signal: this.#signal });
        keep(numbered(row ? [row] : []));
      }
    } else {
      const pageSize = select.length <= ROW_FIELDS.length ? undefined : FALLBACK_PAGE;
      for await (const rows of this.#scan(select, filter, (sorted[0] ?? 1) - 1, pageSize)) {
        keep(rows);
        if ((rows.at(-1)?.rowId ?? 0) >= (sorted.at(-1) ?? 0)) break;
      }
    }
    return found;
  }
}

/**
 * Why a table's row ids cannot be relied on, as with tables from an ODBC source. Nothing in the schema marks those, so
 * this looks at a sample: each record needs its own ROWID and a ROWMODID, and its ROWID must lead back to it.
 */
export async function rowIdProblem(
  database: Database,
  table: string,
  keys: readonly string[],
): Promise<string | undefined> {
  const select = [ROW_FIELDS, ...keys.map(quoteName)].join(',');
  const problem = (evidence: string): string =>
    `${table} has no dependable ROWID, as is the case with tables from an ODBC source: ${evidence}`;
  const rows = await database.records.query(table, { select: ROW_FIELDS, top: 20 }).then(
    (page) => page.rows,
    (error: unknown) => {
      if (isRefusal(error) && !hasKind(error, 'no-table')) return undefined;
      throw error;
    },
  );
  if (!rows) return problem('FileMaker refuses to select ROWID and ROWMODID.');
  const ids = rows.map(({ rowId }) => rowId ?? 0);
  if (ids.some((id) => !Number.isSafeInteger(id) || id < 1) || new Set(ids).size < ids.length)
    return problem('its records do not each have one of their own.');
  if (numbered(rows).some((row) => !(modIdOf(row) >= 0))) return problem('its records have no ROWMODID.');
  // Three, since one may be deleted in this very moment.
  for (const id of ids.slice(0, 3)) if ((await database.records.get(table, id, select))?.rowId === id) return undefined;
  return ids.length === 0 ? undefined : problem('a record cannot be found again by it.');
}
