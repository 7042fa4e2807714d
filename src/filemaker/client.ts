import type { SchemaParser } from './metadata-download.ts';
import { RecordApi } from './record-api.ts';
import { SchemaApi, serviceDocument } from './schema-api.ts';
import { Transport, type Connection } from './transport.ts';
import { WebhookApi } from './webhook-api.ts';

export interface Database {
  name: string;
  webhooks: WebhookApi;
  records: RecordApi;
  schema: SchemaApi;
  /** For an API that loads on demand. */
  transport: Transport;
}

export class Client {
  readonly #transport: Transport;
  readonly #parseSchema: SchemaParser;
  readonly #databases = new Map<string, Database>();

  /** `parseSchema` is `parseMetadataStream`, or something that runs it in a worker. */
  constructor(connection: Connection, parseSchema: SchemaParser) {
    this.#transport = new Transport(connection);
    this.#parseSchema = parseSchema;
  }

  /** May include files that the account cannot open, so a good list does not prove a login. */
  async databaseNames(signal?: AbortSignal): Promise<string[]> {
    const { value } = await this.#transport.json({ path: '', signal }, serviceDocument);
    return value.map(({ name }) => name);
  }

  /** Cancels every call, now and later. A shared read of the schema takes no signal, and would hold up a stop. */
  close(): void {
    this.#transport.close();
  }

  /** The same object each time, since it keeps the file's schema and what was learnt of the host. */
  database(name: string): Database {
    const database = this.#databases.get(name) ?? {
      name,
      webhooks: new WebhookApi(this.#transport, name),
      records: new RecordApi(this.#transport, name),
      schema: new SchemaApi(this.#transport, name, this.#parseSchema),
      transport: this.#transport,
    };
    this.#databases.set(name, database);
    return database;
  }
}
