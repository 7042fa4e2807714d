import * as z from 'zod';
import { hasKind, isRefusal } from './errors.ts';
import { downloadSchema, type SchemaParser } from './metadata-download.ts';
import type { Schema, Table } from './schema.ts';
import type { Transport } from './transport.ts';
import { encodeSegment } from './url.ts';

/** The root lists files in this shape, and a file lists its tables. */
export const serviceDocument = z.object({
  value: z.array(z.object({ name: z.string(), kind: z.string().optional() })),
});

/** A file's tables and fields. Each document is fetched once, until {@link SchemaApi.forget}. */
export class SchemaApi {
  readonly #transport: Transport;
  readonly #database: string;
  readonly #parse: SchemaParser;
  #names: Promise<string[]> | undefined;
  /** By table; the whole document is under `undefined`. */
  #documents = new Map<string | undefined, Promise<Schema>>();
  /** As stated by the last document read. */
  version: string | undefined;
  /** Rises with each {@link SchemaApi.forget}, so that what was worked out from the schema can be dropped too. */
  generation = 0;

  constructor(transport: Transport, database: string, parse: SchemaParser) {
    this.#transport = transport;
    this.#database = database;
    this.#parse = parse;
  }

  tableNames(): Promise<string[]> {
    const call = { path: `/${encodeSegment(this.#database)}`, database: this.#database };
    this.#names ??= this.#transport.json(call, serviceDocument).then(
      ({ value }) => value.filter(({ kind = 'EntitySet' }) => kind === 'EntitySet').map(({ name }) => name),
      (error: unknown) => {
        this.#names = undefined;
        throw error;
      },
    );
    return this.#names;
  }

  whole(): Promise<Schema> {
    return this.#document(undefined);
  }

  /** By name in any case, or by `FMTID:`. Gives `undefined` when the file has no such table. */
  async table(wanted: string): Promise<Table | undefined> {
    if (wanted.startsWith('FMTID:')) return (await this.whole()).tables.find(({ id }) => id === wanted);
    const names = await this.tableNames();
    const name = names.includes(wanted) ? wanted : names.find((other) => other.toLowerCase() === wanted.toLowerCase());
    if (name === undefined) return undefined;
    const pick = (schema: Schema): Table | undefined => schema.tables.find((table) => table.name === name);

    // A value list can fail the whole document while single tables still work.
    const fromWhole = this.#documents.has(name)
      ? undefined
      : await this.#documents.get(undefined)?.catch(() => undefined);
    if (fromWhole) return pick(fromWhole);
    const single = await this.#document(name).then(pick, (error: unknown) => {
      if (isRefusal(error) || hasKind(error, 'server', 'html', 'no-record')) return undefined;
      throw error;
    });
    return single ?? pick(await this.whole());
  }

  forget(): void {
    this.generation += 1;
    this.#names = undefined;
    this.#documents = new Map();
  }

  #document(table: string | undefined): Promise<Schema> {
    const documents = this.#documents;
    const document =
      documents.get(table) ??
      downloadSchema(this.#transport, this.#parse, this.#database, table).then(
        (schema) => {
          this.version = schema.version ?? this.version;
          return schema;
        },
        (error: unknown) => {
          documents.delete(table);
          throw error;
        },
      );
    documents.set(table, document);
    return document;
  }
}
