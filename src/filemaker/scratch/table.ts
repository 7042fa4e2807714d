import { withoutSuffix } from '../address.ts';
import type { Database } from '../client.ts';
import { inputError } from '../errors.ts';
import { errorInReply, type Reply } from '../reply.ts';
import { readReply, type Call } from '../transport.ts';
import { encodeSegment } from '../url.ts';
import { BATCH_TYPE, batchBody, errorInBatch } from './batch.ts';
import { isScratchTable } from './name.ts';

export interface NewField {
  name: string;
  /** SQL's, such as `varchar(40)`. */
  type: string;
  primary?: boolean;
}

export type Values = Record<string, string | number>;

/** A text primary key of letters and digits, or a row id. */
export type RecordKey = string | { rowId: number };

export type Write =
  | { method: 'POST'; values: Values }
  | { method: 'PATCH'; key: RecordKey; values: Values }
  | { method: 'DELETE'; key: RecordKey };

/** Every write to records or schema in the product. It takes no table but the live test's own. */
export class ScratchTable {
  readonly name: string;
  readonly #database: Database;

  constructor(database: Database, name: string) {
    if (!isScratchTable(name)) throw inputError(`${name} is not a table of the live test, so it is never written to.`);
    this.name = name;
    this.#database = database;
  }

  async create(fields: NewField[]): Promise<void> {
    await this.#editSchema('POST', '', { tableName: this.name, fields });
  }

  async addField(field: NewField): Promise<void> {
    await this.#editSchema('PATCH', `/${this.name}`, { fields: [field] });
  }

  async drop(): Promise<void> {
    await this.#editSchema('DELETE', `/${this.name}`);
  }

  /** Gives the reply's status. */
  async write(write: Write): Promise<number> {
    const body = 'values' in write ? write.values : undefined;
    return (await this.#send({ method: write.method, path: this.#target(write), body })).status;
  }

  async writeBatch(writes: readonly Write[]): Promise<void> {
    // An inner URL has neither `/otto` nor `.fmp12`.
    const root = `/fmi/odata/v4/${encodeSegment(withoutSuffix(this.#database.name))}`;
    const body = batchBody(
      writes.map((write) => ({
        method: write.method,
        url: `${root}/${this.#target(write)}`,
        ...('values' in write && { body: write.values }),
      })),
    );
    const headers = { 'Content-Type': BATCH_TYPE, 'OData-Version': '4.0' };
    await this.#send({ method: 'POST', path: '$batch', body, headers }, errorInBatch);
  }

  /** A read, answered as it came, with any error still in it. `suffix` follows the table's name, already encoded. */
  readRaw(suffix: string): Promise<Reply> {
    return this.#send({ path: this.name + suffix }, () => undefined);
  }

  #target(write: Write): string {
    if (!('key' in write)) return this.name;
    const { key } = write;
    return typeof key === 'string' ? `${this.name}('${encodeSegment(key)}')` : `${this.name}(ROWID=${key.rowId})`;
  }

  /** Even a call that failed may have changed the schema. */
  #editSchema(method: string, suffix: string, body?: object): Promise<Reply> {
    return this.#send({ method, path: `FileMaker_Tables${suffix}`, body }).finally(() =>
      this.#database.schema.forget(),
    );
  }

  #send(call: Call, findError: (reply: Reply) => Error | undefined = errorInReply): Promise<Reply> {
    const { name, transport } = this.#database;
    return transport.send(
      { ...call, path: `/${encodeSegment(name)}/${call.path}`, database: name },
      async (response) => {
        const reply = await readReply(response);
        const error = findError(reply);
        if (error) throw error;
        return reply;
      },
    );
  }
}
