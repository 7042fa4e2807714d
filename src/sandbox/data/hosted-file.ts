import { badBody, noSuchTable, noSuchWebhook } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';
import { addBodySchema } from './model.ts';
import type { AddBody, Entry, EntrySeed, FieldSeed, FileData, FileSeed, TableSeed, Values, Webhook } from './model.ts';
import { Table } from './table.ts';

const FIRST_TABLE_ID = 1_065_089;

const newEntry = (seed: EntrySeed): Entry => ({
  status: 'NOT_SENT',
  lastErrorCode: 0,
  lastErrorMessage: '',
  sendAttempts: 0,
  ...seed,
});

/** One database. Every change goes through here, so that it is queued for the webhooks and saved. */
export class HostedFile {
  readonly data: FileData;
  readonly name: string;
  readonly quirks: Quirks;
  readonly #tables: Map<string, Table>;
  readonly #changed: () => void;

  constructor(data: FileData, quirks: Quirks, changed: () => void) {
    this.data = data;
    this.name = data.name;
    this.quirks = quirks;
    this.#tables = new Map(data.tables.map((table) => [table.name, new Table(table)]));
    this.#changed = changed;
  }

  static fromSeed(seed: FileSeed, quirks: Quirks, changed: () => void): HostedFile {
    const data: FileData = {
      name: seed.name,
      accounts: structuredClone(seed.accounts) ?? [{ account: 'admin', password: 'admin' }],
      tables: seed.tables.map((table, index) => Table.fromSeed(table, FIRST_TABLE_ID + index).data),
      scripts: [...(seed.scripts ?? [])],
      scriptActions: structuredClone(seed.scriptActions),
      webhooks: [],
      open: true,
      schemaLocked: false,
      processorStatus: 'ACTIVE',
    };
    const file = new HostedFile(data, quirks, changed);
    for (const { queue = [], ...body } of seed.webhooks ?? []) {
      const webhook = file.webhook(file.addWebhook(body));
      for (const entry of queue) file.enqueue(webhook, entry);
    }
    return file;
  }

  tables(): Table[] {
    return [...this.#tables.values()];
  }

  findTable(nameOrId: string): Table | undefined {
    return this.#tables.get(nameOrId) ?? this.tables().find((table) => table.entityId === nameOrId);
  }

  table(nameOrId: string): Table {
    const table = this.findTable(nameOrId);
    if (!table) throw noSuchTable(nameOrId);
    return table;
  }

  rowIds(table: string): number[] {
    return this.table(table).data.rows.map((row) => row.id);
  }

  insert(table: string, values: Values = {}): number {
    const { id } = this.table(table).insert(values);
    this.#announce(table, { operation: 'ADD', rowIDs: [id] });
    return id;
  }

  update(table: string, rowId: number, values: Values): void {
    this.table(table).update(rowId, values);
    this.#announce(table, { operation: 'UPDATE', rowIDs: [rowId] });
  }

  remove(table: string, rowId: number): void {
    this.#announce(table, { operation: 'DELETE', rowIDs: [rowId], deleted: [this.table(table).remove(rowId)] });
  }

  removeAll(table: string): void {
    const deleted = this.table(table).data.rows.splice(0);
    if (deleted.length === 0) return;
    if (this.quirks.deleteAllAsMinusOne) this.#announce(table, { operation: 'DELETE', rowIDs: [-1] });
    else this.#announce(table, { operation: 'DELETE', rowIDs: deleted.map((row) => row.id), deleted });
  }

  addTable(seed: TableSeed): void {
    const table = Table.fromSeed(seed, Math.max(FIRST_TABLE_ID - 1, ...this.data.tables.map(({ id }) => id)) + 1);
    this.#tables.set(table.name, table);
    this.data.tables.push(table.data);
    this.#changed();
  }

  indexField(table: string, name: string): void {
    this.table(table).field(name).indexed = true;
    this.#schemaChanged(table);
  }

  addField(table: string, field: FieldSeed): void {
    this.table(table).addField(field);
    this.#schemaChanged(table);
  }

  removeField(table: string, name: string): void {
    this.table(table).removeField(name);
    this.#schemaChanged(table);
  }

  renameField(table: string, from: string, to: string): void {
    this.table(table).renameField(from, to);
    this.#schemaChanged(table);
  }

  /** It keeps its id and its rows. Webhooks that know it by the former name fail from then on. */
  renameTable(from: string, to: string): void {
    const { name, data } = this.table(from);
    this.#schemaChanged(from);
    data.name = to;
    this.#tables.delete(name);
    this.#tables.set(to, new Table(data));
  }

  /** Its webhooks stay, and fail from then on. */
  removeTable(name: string): void {
    const table = this.table(name);
    this.#schemaChanged(name);
    this.#tables.delete(table.name);
    this.data.tables = this.data.tables.filter((each) => each !== table.data);
  }

  /** The live webhooks on a table, under either spelling of the file's name. */
  watching(table: string): Webhook[] {
    const { name, entityId } = this.table(table);
    return this.data.webhooks.filter(({ tableName }) => tableName === name || tableName === entityId);
  }

  /** The live webhooks under one spelling of the file's name. */
  listed(suffixed: boolean): Webhook[] {
    return this.data.webhooks.filter((each) => !this.quirks.separateWebhookLists || each.suffixed === suffixed);
  }

  webhook(id: number, suffixed = false): Webhook {
    const webhook = this.listed(suffixed).find((each) => each.id === id);
    if (!webhook) throw noSuchWebhook();
    return webhook;
  }

  /** A copy of every webhook with its queue. */
  webhooks(): Webhook[] {
    return structuredClone(this.data.webhooks);
  }

  /** Like FileMaker, it checks neither `select`, `filter` nor duplicates, and takes the lowest free id. */
  addWebhook(body: AddBody, suffixed = false): number {
    const parsed = addBodySchema.safeParse(body);
    if (!parsed.success) throw badBody(parsed.error.message);
    const { endpointHeaders, ...settings } = parsed.data;
    this.table(settings.tableName);
    const taken = new Set(this.listed(suffixed).map((each) => each.id));
    let id = 1;
    while (taken.has(id)) id += 1;
    const advanced =
      this.quirks.advancedOptions === 'ignored'
        ? { maxFailedAttempts: 0, queryHeaders: {} }
        : { headers: { ...settings.headers, ...endpointHeaders } };
    this.data.webhooks.push({ id, ...settings, ...advanced, suffixed, queue: [] });
    this.#changed();
    return id;
  }

  deleteWebhook(id: number, suffixed = false): void {
    this.data.webhooks.splice(this.data.webhooks.indexOf(this.webhook(id, suffixed)), 1);
    this.#changed();
  }

  enqueue(webhook: Webhook, entry: EntrySeed): void {
    webhook.queue.push(newEntry(entry));
    this.#changed();
  }

  setOpen(open: boolean): void {
    this.data.open = open;
    this.#changed();
  }

  setSchemaLocked(locked: boolean): void {
    this.data.schemaLocked = locked;
    this.#changed();
  }

  /** Nothing is delivered from the queues unless the status is ACTIVE. */
  setProcessorStatus(status: string): void {
    this.data.processorStatus = status;
    this.#changed();
  }

  /** Stalls one webhook, or all that exist now, under a processor that stays ACTIVE. */
  setStalled(stalled: boolean, id?: number): void {
    for (const webhook of id === undefined ? this.data.webhooks : [this.webhook(id)]) webhook.stalled = stalled;
    this.#changed();
  }

  /** Plays an expired password, a locked account, a full host, a used-up transfer limit or a refused token. */
  setRefusal(code: FileData['refusal']): void {
    this.data.refusal = code;
    this.#changed();
  }

  setPassword(account: string, password: string): void {
    const found = this.data.accounts.find((each) => each.account === account);
    if (!found) throw new Error(`The file "${this.name}" has no account named "${account}".`);
    found.password = password;
    this.#changed();
  }

  #schemaChanged(table: string): void {
    this.table(table).data.modCount += 1;
    this.#announce(table, { operation: 'SCHEMA', rowIDs: [] });
  }

  #announce(tableName: string, entry: EntrySeed): void {
    for (const webhook of this.watching(tableName)) {
      if (entry.operation !== 'SCHEMA' || webhook.notifySchemaChanges) this.enqueue(webhook, entry);
    }
    this.#changed();
  }
}
