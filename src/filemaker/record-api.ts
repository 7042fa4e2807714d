import * as z from 'zod';
import { FileMakerError, hasKind, inputError, isRefusal } from './errors.ts';
import { cellText, parseCells, recordSchema, type Cell } from './json.ts';
import { errorInReply } from './reply.ts';
import { readReply, type Call, type Transport } from './transport.ts';
import { encodeSegment, nextPageQuery, queryString, URL_LIMIT, type RecordQuery } from './url.ts';

export interface Row {
  /** Known only when ROWID was selected. */
  rowId: number | undefined;
  /** The record's address, on the server's own host. */
  link: string | undefined;
  values: Record<string, Cell>;
}

export interface Page {
  rows: Row[];
  count: number | undefined;
}

type ReadOptions = Pick<Call, 'signal' | 'headers'>;

/** The most that FileMaker puts in one reply. */
export const PAGE_LIMIT = 10_000;

const rowSchema = recordSchema.transform((record): Row => {
  // Other names that start with @ are fields. Copying name by name would make an object that is slow to read.
  const {
    '@id': id,
    '@odata.id': odataId,
    '@editLink': _editLink,
    '@odata.editLink': _odataEditLink,
    '@context': _context,
    '@odata.context': _odataContext,
    '@etag': _etag,
    '@odata.etag': _odataEtag,
    ...values
  } = record;
  parseCells(values);
  const rowId = cellText(values.ROWID);
  const link = id ?? odataId;
  return {
    rowId: rowId === '' ? undefined : Number(rowId),
    link: (typeof link === 'string' && link) || undefined,
    values,
  };
});

const countSchema = z.union([z.number(), z.string().regex(/^\d+$/).transform(Number)]);

const pageReply = z
  .object({
    value: z.array(rowSchema),
    '@count': countSchema.optional(),
    '@odata.count': countSchema.optional(),
    '@nextLink': z.string().optional(),
    '@odata.nextLink': z.string().optional(),
  })
  .transform((page) => ({
    rows: page.value,
    count: page['@count'] ?? page['@odata.count'],
    next: page['@nextLink'] ?? page['@odata.nextLink'],
  }));

const recordReply = z.union([
  z
    .object({ value: z.array(rowSchema).max(1), '@id': z.never().optional(), '@odata.id': z.never().optional() })
    .transform((page) => page.value[0]),
  rowSchema,
]);

export function tooLongForUrl(): FileMakerError {
  return new FileMakerError('too-large', {
    message: 'The query is too long for a URL, which some servers limit to 2,000 characters.',
    advice: 'Shorten the filter, or move its conditions into a calculation field.',
  });
}

/** Reads records. Only `scratch/` writes any, in the live test's own table. */
export class RecordApi {
  readonly #transport: Transport;
  readonly #database: string;
  #decodesTwice: boolean | undefined;
  #countFails = false;

  constructor(transport: Transport, database: string) {
    this.#transport = transport;
    this.#database = database;
  }

  /** The path and query below the OData root, as this host wants them. */
  path(table: string, query: RecordQuery): string {
    return `${this.#tablePath(table)}?${queryString(query)}`;
  }

  /** How many more characters the URL of this query could take, on a host that wants the table's name encoded twice too. */
  room(table: string, query: RecordQuery): number {
    return URL_LIMIT - `${this.#tablePath(table, this.#decodesTwice ?? true)}?${queryString(query)}`.length;
  }

  async query(table: string, query: RecordQuery, options: ReadOptions = {}): Promise<Page> {
    if (query.select.trim() === '') throw inputError('Choose at least one field.');
    const read = (search: string): Promise<z.infer<typeof pageReply>> =>
      this.#onTable(table, `?${search}`, options, (call) => this.#transport.json(call, pageReply, true));
    let page = await read(queryString(query));
    const { rows, count } = page;
    while (page.next !== undefined && page.rows.length > 0 && rows.length < query.top) {
      page = await read(nextPageQuery(page.next, query, rows.length));
      for (const row of page.rows) rows.push(row);
    }
    return { rows: rows.slice(0, query.top), count };
  }

  async rowIds(table: string, query: Omit<RecordQuery, 'select'>, options: ReadOptions = {}): Promise<number[]> {
    const { rows } = await this.query(table, { ...query, select: 'ROWID' }, options);
    return rows.map(({ rowId }) => {
      if (rowId === undefined) throw new FileMakerError('bad-reply', { detail: 'A record came without its ROWID.' });
      return rowId;
    });
  }

  /** Some hosts fail `$count=true` or `/$count`; counting row ids works on all. */
  async count(table: string, filter = '', options: ReadOptions = {}): Promise<number> {
    if (!this.#countFails) {
      const query = { select: 'ROWID', filter, top: 1 };
      const page = await this.query(table, { ...query, count: true }, options).catch((error: unknown) => {
        if (!isRefusal(error) && !hasKind(error, 'server')) throw error;
        // Throws in turn if the fault is the filter's.
        return this.query(table, query, options);
      });
      if (page.count !== undefined) return page.count;
      this.#countFails = true;
    }
    for (let skip = 0; ; skip += PAGE_LIMIT) {
      const { length } = await this.rowIds(table, { filter, top: PAGE_LIMIT, skip }, options);
      if (length < PAGE_LIMIT) return skip + length;
    }
  }

  async get(table: string, rowId: number, select: string, options: ReadOptions = {}): Promise<Row | undefined> {
    try {
      return await this.#onTable(table, `(ROWID=${rowId})?${queryString({ select })}`, options, (call) =>
        this.#transport.json(call, recordReply, true),
      );
    } catch (error) {
      if (hasKind(error, 'no-record')) return undefined;
      throw error;
    }
  }

  container(table: string, rowId: number, field: string, options: ReadOptions = {}): Promise<ArrayBuffer> {
    const suffix = `(ROWID=${rowId})/${encodeSegment(field)}/$value`;
    // With `application/octet-stream` FileMaker sends the file's name.
    return this.#onTable(table, suffix, { ...options, headers: { Accept: '*/*' } }, (call) =>
      this.#transport.send({ ...call, slow: true }, async (response) => {
        if (response.ok) return response.arrayBuffer();
        throw errorInReply(await readReply(response));
      }),
    );
  }

  #tablePath(table: string, twice = this.#decodesTwice): string {
    const segment = encodeSegment(table);
    return `/${encodeSegment(this.#database)}/${twice ? segment.replaceAll('%', '%25') : segment}`;
  }

  /** Some hosts decode a table's name twice. After the first syntax error on a name that needs encoding, both forms are tried. */
  async #onTable<T>(table: string, suffix: string, options: ReadOptions, send: (call: Call) => Promise<T>): Promise<T> {
    const call = (path: string): Call => {
      if (path.length > URL_LIMIT) throw tooLongForUrl();
      return { ...options, path, database: this.#database };
    };
    const works = (twice: boolean): Promise<boolean> =>
      this.#transport.json(call(`${this.#tablePath(table, twice)}?$select=ROWID&$top=1`), pageReply, true).then(
        () => true,
        (error: unknown) => {
          if (isRefusal(error)) return false;
          throw error;
        },
      );
    const wasKnown = this.#decodesTwice !== undefined;
    try {
      return await send(call(this.#tablePath(table) + suffix));
    } catch (error) {
      if (wasKnown || !hasKind(error, 'syntax') || encodeSegment(table) === table) throw error;
      if (await works(false)) this.#decodesTwice = false;
      else if (await works(true)) this.#decodesTwice = true;
      if (!this.#decodesTwice) throw error;
      return send(call(this.#tablePath(table) + suffix));
    }
  }
}
