// The bodies of events. They are written as text, since JSON.stringify cannot give a number of 50 digits.
import type { Table } from '../../filemaker/schema.ts';
import type { EventType } from '../../webhooks/relayed/api.ts';
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import type { LedgerEntry } from '../store/ledger.ts';
import type { NewEvent } from '../store/outbox.ts';

/** Makes the events of one webhook, in its shape. */
export class EventWriter {
  readonly #database: string;
  readonly #definition: RelayedDefinition;
  readonly #root: string;
  readonly sendsDeletions: boolean;
  readonly isForMirror: boolean;

  constructor(database: string, definition: RelayedDefinition) {
    this.#database = database;
    this.#definition = definition;
    this.#root = `fmi/odata/v4/${database}`;
    this.sendsDeletions = definition.shape === 'events';
    this.isForMirror = 'mirror' in definition.to;
  }

  /** `record` is a JSON object with the members `names`, and `link` is the record's address as FileMaker gave it. */
  change(
    type: 'record.created' | 'record.updated',
    entry: LedgerEntry,
    read: { record: string; names: string[]; link: string | undefined },
  ): NewEvent {
    const { select, shape, table } = this.#definition;
    if (shape === 'events') return this.#ofRecord(type, entry, this.#body(type, entry, `"record":${read.record}`));
    const path =
      /fmi\/odata\/v4\/.*/s.exec(read.link ?? '')?.[0] ??
      `${this.#root}/${encodeURIComponent(table)}(ROWID=${entry.row_id})`;
    const links = JSON.stringify({ '@odata.editLink': path, '@odata.id': path });
    const value = read.names.length === 0 ? links : `${links.slice(0, -1)},${read.record.slice(1)}`;
    return this.#ofRecord(type, entry, this.#payload(table, select.length === 0 ? [] : read.names, value));
  }

  deletion(entry: LedgerEntry): NewEvent {
    const reason = `"reason":"${entry.gone ?? 'deleted'}"`;
    return this.#ofRecord('record.deleted', entry, this.#body('record.deleted', entry, reason));
  }

  schemaChange({ name, id, fields }: Table): NewEvent {
    const type = 'schema.changed';
    if (this.#definition.shape === 'events') {
      const listed = JSON.stringify(fields.map((field) => ({ name: field.name, type: field.type })));
      return { type, body: this.#body(type, undefined, `"fields":${listed}`) };
    }
    // OData tells the relay neither the base table nor the count.
    const value = {
      TableName: name,
      TableId: id ? Number(id.replace('FMTID:', '')) : null,
      BaseTableName: null,
      ModCount: null,
    };
    return { type, body: this.#payload('FileMaker_Tables', Object.keys(value), JSON.stringify(value)) };
  }

  test(): NewEvent {
    const { shape, table } = this.#definition;
    const type = 'webhook.test';
    return { type, body: shape === 'events' ? this.#body(type, undefined) : this.#payload(table, [], '') };
  }

  #ofRecord(type: EventType, { row_id, mod_id, key, key_id }: LedgerEntry, body: string): NewEvent {
    return { type, row_id, mod_id, key, key_id, body };
  }

  /** The outbox relies on `type` coming first. */
  #body(type: EventType, entry: LedgerEntry | undefined, ...members: string[]): string {
    const data = [
      `"database":${JSON.stringify(this.#database)},"table":${JSON.stringify(this.#definition.table)}`,
      ...(entry ? [`"rowId":${entry.row_id},"key":${entry.key}`] : []),
      ...members,
    ];
    return `{"type":"${type}","timestamp":"${new Date().toISOString()}","data":{${data.join(',')}}}`;
  }

  #payload(table: string, names: string[], value: string): string {
    const list = names.length === 0 ? '' : `(${names.map((name) => `"${name}"`).join(',')})`;
    return `{"@odata.context":${JSON.stringify(`${this.#root}/$metadata#${table}${list}`)},"value":[${value}]}`;
  }
}
