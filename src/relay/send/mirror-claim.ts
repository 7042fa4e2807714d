// How a relayed webhook comes to own a SQL table, and lets go of it.
import { releaseClaim } from '../../mirror/catalog.ts';
import { wantedColumns } from '../../mirror/columns.ts';
import { claimTable, planLayout, type Layout, type LayoutRequest, type Owner } from '../../mirror/layout.ts';
import { MirrorError } from '../../mirror/mirror-error.ts';
import { MirrorSource } from '../../mirror/source.ts';
import { StoredRows } from '../../mirror/stored-rows.ts';
import type { MirrorTable } from '../../mirror/table.ts';
import type { MirrorTarget } from '../../mirror/target.ts';
import { inBatches } from '../../webhooks/records/row-ids.ts';
import type { MirrorDestination, RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import { planSource } from '../../webhooks/source/plan-source.ts';
import { someOf } from '../../webhooks/text/format.ts';
import type { RelayContext } from '../jobs/job.ts';
import { adoptRows, sendAllAgain } from '../store/ledger.ts';
import type { Session } from '../store/store.ts';
import { askForSweep, listWebhooks } from '../store/webhooks.ts';

export type MirrorDefinition = Pick<RelayedDefinition, 'key' | 'table' | 'select' | 'filter'> & {
  to: MirrorDestination;
};

export const ROWS_PER_STATEMENT = 20_000;

export function asMirror(definition: RelayedDefinition | undefined): MirrorDefinition | undefined {
  return definition && 'mirror' in definition.to ? { ...definition, to: definition.to } : undefined;
}

export function mirrorTarget({ mirrors }: RelayContext, { mirror }: MirrorDestination): MirrorTarget {
  const target = mirrors.get(mirror);
  if (target) return target;
  const known = mirrors.size === 0 ? '' : ` It has ${someOf([...mirrors.keys()], 10)}.`;
  // Someone may give a URL in place of a name.
  const named = /^[\w.-]+$/.test(mirror) ? `named ${mirror}` : 'of that name';
  throw new MirrorError(
    `The relay has no mirror ${named}.${known} Start it with --mirror NAME=PATH_OR_URL.`,
    'refused',
  );
}

export function isSameTable(context: RelayContext, one: MirrorDestination, other?: MirrorDestination): boolean {
  // Two names can stand for one database.
  return one.table === other?.table && context.mirrors.get(one.mirror) === context.mirrors.get(other.mirror);
}

export const ownerId = ({ store }: RelayContext, key: string): string => `relay:${store.id}:${key}`;

async function ownerOf(context: RelayContext, { key, to }: MirrorDefinition): Promise<Owner> {
  const writers = (await listWebhooks(context.store))
    .filter(({ definition }) => asMirror(definition)?.to.table === to.table)
    .map(({ definition }) => ownerId(context, definition.key));
  return {
    id: ownerId(context, key),
    label: `the relayed webhook ${key} of ${context.database.name}`,
    // A webhook that was deleted while the mirror was down could not let go.
    replaces: (id) => id.startsWith(ownerId(context, '')) && !writers.includes(id),
  };
}

async function layoutRequest(
  context: RelayContext,
  definition: MirrorDefinition,
): Promise<LayoutRequest & { owner: Owner }> {
  const { database } = context;
  const table = await database.schema.table(definition.table);
  if (!table) throw new MirrorError(`The file has no table named ${definition.table}.`, 'refused');
  return {
    name: definition.to.table,
    wanted: wantedColumns(table, planSource(definition, table).spec.items),
    owner: await ownerOf(context, definition),
    sample: async () => (await MirrorSource.open(database, definition)).sample(),
  };
}

/** Writes nothing. Throws a {@link MirrorError} for a table that must be refused. */
export async function planMirror(context: RelayContext, definition: MirrorDefinition): Promise<Layout> {
  const target = mirrorTarget(context, definition.to);
  return planLayout(target, await layoutRequest(context, definition));
}

export async function mirrorProblem(context: RelayContext, definition: MirrorDefinition): Promise<string | undefined> {
  try {
    mirrorTarget(context, definition.to);
    // The check of the source reports a table that is missing.
    if (await context.database.schema.table(definition.table)) await planMirror(context, definition);
    return undefined;
  } catch (error) {
    if (error instanceof MirrorError) return error.message;
    throw error;
  }
}

/** `basis` stands for the definition and the schema from which the columns are worked out. */
export async function claimMirror(
  context: RelayContext,
  definition: MirrorDefinition,
  basis: string,
): Promise<MirrorTable> {
  const target = mirrorTarget(context, definition.to);
  // Relays that share a store take turns by its leases, so they count as one run.
  return (await claimTable(target, { ...(await layoutRequest(context, definition)), run: '', basis })).table;
}

/**
 * Has every record sent again. The rows that the table holds enter the ledger, so that those left by an earlier
 * writer are deleted like any other: after a read, and not in masses without a person. `commit` runs its step in a
 * transaction of the store.
 */
export async function fillAfresh(
  context: RelayContext,
  to: MirrorDestination,
  table: MirrorTable,
  commit: (step: (session: Session, webhookId: number) => Promise<void>) => Promise<void>,
): Promise<void> {
  const rowIds = await new StoredRows(mirrorTarget(context, to), to.table).rowIds();
  await commit(async (session, webhookId) => {
    for (const some of inBatches(rowIds, ROWS_PER_STATEMENT)) await adoptRows(session, webhookId, some);
    await sendAllAgain(session, webhookId);
    await askForSweep(session, webhookId);
  });
  // If this fails, the table is only filled once more.
  await table.setRewriteAfter(null).catch(() => undefined);
}

/** The table and its rows stay. */
export async function releaseMirror(context: RelayContext, { key, to }: MirrorDefinition): Promise<void> {
  await context.mirrors
    .get(to.mirror)
    ?.read((session) => releaseClaim(session, to.table, ownerId(context, key)))
    .catch(() => undefined);
}
