// Creating, editing and deleting relayed webhooks.
import { setTimeout as pause } from 'node:timers/promises';
import type { RelayedProblem } from '../../webhooks/relayed/api.ts';
import { newSecret, signingSecret, type RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import { counted } from '../../webhooks/text/format.ts';
import { SUPERVISOR_JOB, UPKEEP_JOB, type RelayContext } from '../jobs/job.ts';
import { Refused } from '../store/refused.ts';
import { destinationProblem } from '../send/destinations.ts';
import { asMirror, releaseMirror } from '../send/mirror-claim.ts';
import { sendAllAgain } from '../store/ledger.ts';
import { queueFigures, retryNow } from '../store/outbox.ts';
import type { Session } from '../store/store.ts';
import {
  askForSweep,
  getWebhook,
  insertWebhook,
  keyTaken,
  listWebhooks,
  updateWebhook,
  type PinnedFields,
  type StoredWebhook,
} from '../store/webhooks.ts';
import { checkSource } from './check.ts';
import { saveWithMirror } from './mirror-save.ts';

export async function definitionProblems(
  context: RelayContext,
  definition: RelayedDefinition,
): Promise<RelayedProblem[]> {
  const { problems = [] } = await checkSource(context, definition);
  const message = await destinationProblem(context, definition);
  return message ? [...problems, { part: 'to', message }] : problems;
}

const sourceOf = ({ table, select, filter }: RelayedDefinition): string => JSON.stringify([table, select, filter]);

/** The definition as it is stored. An edit of the destination alone does not need FileMaker, which may be down. */
async function accept(
  context: RelayContext,
  given: RelayedDefinition,
  before?: StoredWebhook,
): Promise<{ definition: RelayedDefinition; fields: PinnedFields | undefined }> {
  const isSameSource =
    before && sourceOf(before.definition) === sourceOf(given) && before.reading.trouble?.kind !== 'schema';
  const source = isSameSource ? undefined : await checkSource(context, given);
  if (source?.problems) throw new Refused(400, source.problems.map(({ message }) => message).join(' '));
  const keptSecret = before && signingSecret(before.definition);
  const to = 'url' in given.to ? { ...given.to, secret: given.to.secret ?? keptSecret ?? newSecret() } : given.to;
  const definition = { ...given, table: source?.table ?? given.table, to };
  const problem = await destinationProblem(context, definition);
  if (problem) throw new Refused(400, problem);
  return { definition, fields: source?.fields };
}

function restartJobs({ wake }: RelayContext): void {
  wake(SUPERVISOR_JOB);
  wake(UPKEEP_JOB);
}

export async function createRelayed(context: RelayContext, given: RelayedDefinition): Promise<void> {
  const { store, timings } = context;
  // Ahead of the store's own check, so that a mirror's table is not touched for a webhook that cannot be saved.
  if ((await listWebhooks(store)).some((each) => each.definition.key === given.key)) throw keyTaken(given.key);
  const { definition, fields = { names: [], keys: [] } } = await accept(context, given);
  await saveWithMirror(context, { after: definition }, (session) => insertWebhook(session, definition, fields));
  restartJobs(context);
  // Changes count from the end of the first sweep, so a caller that changes a record next must not overtake it.
  const deadline = Date.now() + timings.firstSweep;
  while (Date.now() < deadline && !(await getWebhook(store, definition.key)).reading.filled) await pause(20);
}

/** Stores a new revision. A secret that it replaces goes on signing for a while, so the receiver can switch in peace. */
async function revise(
  session: Session,
  { timings }: RelayContext,
  before: StoredWebhook,
  definition: RelayedDefinition,
): Promise<void> {
  const { id, revision, sending } = before;
  const oldSecret = signingSecret(before.definition);
  const isRotated = oldSecret !== undefined && oldSecret !== signingSecret(definition);
  await updateWebhook(session, id, {
    definition: JSON.stringify(definition),
    table_name: definition.table,
    revision: revision + 1,
    sending: JSON.stringify({ ...sending, outage: null, notBefore: 0 }),
    ...(isRotated && { old_secret: oldSecret, old_secret_until: Date.now() + timings.oldSecretLasts }),
  });
  await retryNow(session, id);
}

export async function updateRelayed(
  context: RelayContext,
  given: RelayedDefinition,
  seenRevision?: number,
): Promise<void> {
  const { store } = context;
  const seen = await getWebhook(store, given.key);
  const requireUnedited = ({ revision }: StoredWebhook): void => {
    if (revision !== (seenRevision ?? seen.revision))
      throw new Refused(409, 'Someone else has edited this webhook since you opened it. Nothing was saved.');
  };
  requireUnedited(seen);
  const { definition, fields } = await accept(context, given, seen);
  await saveWithMirror(context, { before: seen.definition, after: definition }, async (session) => {
    const before = await getWebhook(session, seen.id, 'lock');
    requireUnedited(before);
    await revise(session, context, before, definition);
    if (definition.sendExisting && !before.definition.sendExisting) await sendAllAgain(session, before.id);
    if (!fields) return;
    const reading = { ...before.reading, trouble: null };
    await updateWebhook(session, before.id, { fields: JSON.stringify(fields), reading: JSON.stringify(reading) });
    // Other fields change what is sent for records that have not changed themselves.
    await askForSweep(session, before.id, { deep: true });
  });
  restartJobs(context);
}

export async function rotateSecret(context: RelayContext, key: string): Promise<void> {
  await context.store.write(async (session) => {
    const before = await getWebhook(session, key, 'lock');
    const { definition } = before;
    if (!('url' in definition.to)) throw new Refused(409, 'Only a webhook that posts to a URL has a signing secret.');
    await revise(session, context, before, { ...definition, to: { ...definition.to, secret: newSecret() } });
  });
  restartJobs(context);
}

export async function deleteRelayed(context: RelayContext, key: string, mayDrop: number): Promise<void> {
  const mirror = await context.store.write(async (session) => {
    const { id, definition } = await getWebhook(session, key, 'lock');
    const { pending, failed } = await queueFigures(session, id);
    if (pending + failed > mayDrop)
      throw new Refused(
        409,
        `Deleting it would throw away ${counted(pending + failed, 'undelivered event')}. Nothing was deleted.`,
      );
    await session.db.deleteFrom('relay_webhooks').where('id', '=', id).execute();
    return asMirror(definition);
  });
  if (mirror) await releaseMirror(context, mirror);
  restartJobs(context);
}
