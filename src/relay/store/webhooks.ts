import type { Selectable, Updateable } from 'kysely';
import * as z from 'zod';
import { readingSchema, sendingSchema, type Sending } from '../../webhooks/relayed/api.ts';
import { relayedDefinitionSchema, type RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import { Refused } from './refused.ts';
import type { Session } from './store.ts';
import type { Tables } from './tables.ts';

/** The fields as they were at the last save. One that goes missing holds the webhook until it is saved again. */
const fieldsSchema = z.object({ names: z.array(z.string()), keys: z.array(z.string()) });
export type PinnedFields = z.infer<typeof fieldsSchema>;

const progressSchema = readingSchema.extend({
  sweepsDone: z.number().default(0),
  deepSweepsDone: z.number().default(0),
  schemaChecksDone: z.number().default(0),
  lastDeepSweepAt: z.number().default(0),
  /** A digest of the table's fields and types. */
  schema: z.string().nullable().default(null),
});
export type ReadProgress = z.infer<typeof progressSchema>;

export interface StoredWebhook {
  id: number;
  definition: RelayedDefinition;
  revision: number;
  fields: PinnedFields;
  paused: 'user' | 'gone' | null;
  oldSecret: { secret: string; until: number } | null;
  sweepsAsked: number;
  deepSweepsAsked: number;
  schemaChecksAsked: number;
  reading: ReadProgress;
  sending: Sending;
}

function parseRow(row: Selectable<Tables['relay_webhooks']>): StoredWebhook {
  return {
    id: row.id,
    definition: relayedDefinitionSchema.parse(JSON.parse(row.definition)),
    revision: row.revision,
    fields: fieldsSchema.parse(JSON.parse(row.fields)),
    paused: row.paused,
    oldSecret: row.old_secret === null ? null : { secret: row.old_secret, until: row.old_secret_until ?? 0 },
    sweepsAsked: row.sweeps_asked,
    deepSweepsAsked: row.deep_sweeps_asked,
    schemaChecksAsked: row.schema_checks_asked,
    reading: progressSchema.parse(JSON.parse(row.reading)),
    sending: sendingSchema.parse(JSON.parse(row.sending)),
  };
}

export async function listWebhooks({ db }: Session): Promise<StoredWebhook[]> {
  return (await db.selectFrom('relay_webhooks').selectAll().orderBy('id').execute()).map(parseRow);
}

/** By key or id. Every change to a webhook's rows begins with `lock`, so that two relays take turns, as on SQLite. */
export async function getWebhook(
  { db, engine }: Session,
  which: string | number,
  lock?: 'lock',
): Promise<StoredWebhook> {
  const query = db.selectFrom('relay_webhooks').selectAll();
  const row = await (typeof which === 'string' ? query.where('key', '=', which) : query.where('id', '=', which))
    .$if(lock !== undefined && engine === 'postgres', (locking) => locking.forUpdate())
    .executeTakeFirst();
  if (!row) throw new Refused(404, `The relay has no webhook with the key ${which}.`);
  return parseRow(row);
}

export const keyTaken = (key: string): Refused => new Refused(409, `A relayed webhook already has the key ${key}.`);

export async function insertWebhook(
  { db }: Session,
  definition: RelayedDefinition,
  fields: PinnedFields,
): Promise<void> {
  const added = await db
    .insertInto('relay_webhooks')
    .values({
      key: definition.key,
      table_name: definition.table,
      definition: JSON.stringify(definition),
      revision: 1,
      fields: JSON.stringify(fields),
      sweeps_asked: 0,
      deep_sweeps_asked: 0,
      schema_checks_asked: 0,
      reading: '{}',
      sending: '{}',
    })
    .onConflict((conflict) => conflict.column('key').doNothing())
    .executeTakeFirst();
  if (!added.numInsertedOrUpdatedRows) throw keyTaken(definition.key);
}

export async function updateWebhook(
  { db }: Session,
  id: number,
  changes: Updateable<Tables['relay_webhooks']>,
): Promise<void> {
  await db.updateTable('relay_webhooks').set(changes).where('id', '=', id).execute();
}

/** A `deep` sweep reads every record. With `schema`, the table's fields are read again first. */
export async function askForSweep({ db }: Session, id: number, { deep = false, schema = false } = {}): Promise<void> {
  await db
    .updateTable('relay_webhooks')
    .set((row) => ({
      sweeps_asked: row('sweeps_asked', '+', 1),
      deep_sweeps_asked: row('deep_sweeps_asked', '+', deep ? 1 : 0),
      schema_checks_asked: row('schema_checks_asked', '+', schema ? 1 : 0),
    }))
    .where('id', '=', id)
    .execute();
}

export async function lockWebhooksOfTable({ db, engine }: Session, table: string): Promise<number[]> {
  const rows = await db
    .selectFrom('relay_webhooks')
    .select('id')
    .where('table_name', '=', table)
    .orderBy('id')
    .$if(engine === 'postgres', (locking) => locking.forUpdate())
    .execute();
  return rows.map(({ id }) => id);
}
