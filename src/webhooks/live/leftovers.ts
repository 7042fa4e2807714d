// A run that was killed could save nothing, so what it left is recognised in the file itself.
import type { Database } from '../../filemaker/client.ts';
import { isRefusal } from '../../filemaker/errors.ts';
import { isScratchTable } from '../../filemaker/scratch/name.ts';
import { pause } from '../../filemaker/transport.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { isTemporary } from '../definition/identity.ts';
import { listWebhooks } from '../edit/manage.ts';
import { FIELDS } from './experiment.ts';

export interface Leftovers {
  tables: string[];
  webhooks: Webhook[];
}

const LOOK_EVERY_MS = 250;

export async function scratchTables(database: Database): Promise<string[]> {
  database.schema.forget();
  return (await database.schema.tableNames()).filter(isScratchTable);
}

/** Where the server describes no table, the name has to do. */
async function lacksOurFields(database: Database, name: string): Promise<boolean> {
  try {
    const table = await database.schema.table(name);
    return !FIELDS.every((ours) => table?.fields.some((field) => field.name === ours.name));
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

async function scratchWebhooks(database: Database): Promise<Webhook[]> {
  return (await listWebhooks(database)).filter((each) => isTemporary(each) && isScratchTable(each.table));
}

function urlsOn(table: string, webhooks: readonly Webhook[]): string {
  return webhooks.flatMap((webhook) => (webhook.table === table ? webhook.url : [])).join();
}

/** A test that is running adds or removes a webhook at each question, so what stays unchanged for `watchMs` is left over. */
export async function findLeftovers(database: Database, watchMs: number): Promise<Leftovers> {
  const webhooks = await scratchWebhooks(database);
  const tables = await scratchTables(database);
  const left = new Set([...tables, ...webhooks.map(({ table }) => table)]);
  for (const name of tables) if (await lacksOurFields(database, name)) left.delete(name);
  for (const end = Date.now() + watchMs; left.size > 0 && Date.now() < end;) {
    await pause(LOOK_EVERY_MS);
    const present = await scratchWebhooks(database);
    for (const name of left) if (urlsOn(name, present) !== urlsOn(name, webhooks)) left.delete(name);
  }
  return {
    tables: tables.filter((name) => left.has(name)),
    webhooks: webhooks.filter(({ table }) => left.has(table)),
  };
}
