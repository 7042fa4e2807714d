// Carries out one step of a plan on FileMaker Server.
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError } from '../../filemaker/errors.ts';
import { refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import { isUndelivered, uncheckedNote, type Leftover } from '../edit/leftovers.ts';
import { diffFromStored } from '../definition/diff.ts';
import { headerOf, keyOf, nameOf, newKey, REPLACES_HEADER, withIdentity } from '../definition/identity.ts';
import { createWebhook, deleteWebhook, listWebhooks, reread } from '../edit/manage.ts';
import { unconfirmedNote, unconfirmedOptions } from '../definition/options.ts';
import { finishEdit, replaceWebhook, undoEdit, type EditOptions, type EditResult } from '../edit/replace.ts';
import { successorsOf } from '../definition/unfinished.ts';
import { redact } from '../definition/redact.ts';
import { counted } from '../text/format.ts';
import type { ApplyOptions, Outcome, RunOptions } from './apply-options.ts';
import { webhooksOf, type Existing } from './match.ts';
import { lostByUndo } from './plan.ts';
import type { Step } from './step.ts';

function done(words: string, spec: WebhookSpec, webhook: Webhook, leftovers: Leftover[] = []): Outcome {
  const unconfirmed = unconfirmedOptions(spec, webhook);
  const message = unconfirmed.length > 0 ? `${words} ${unconfirmedNote(unconfirmed)}` : words;
  return { outcome: 'done', message, leftovers };
}

async function create(database: Database, spec: WebhookSpec): Promise<Outcome> {
  // If this equals the former definition of an edited webhook and gets its former id, the two would look like an
  // unfinished edit. A key tells them apart.
  const webhooks = keyOf(spec) === undefined ? await listWebhooks(database) : [];
  const looksLikeOldSide = webhooks.some((other) => wasEditedFrom(other, spec));
  const keyed = looksLikeOldSide ? withIdentity(spec, { name: nameOf(spec), key: newKey() }) : spec;
  const webhook = await createWebhook(database, keyed);
  return done(`Created as id ${refText(webhook)}.`, spec, webhook);
}

function wasEditedFrom(webhook: Webhook, spec: WebhookSpec): boolean {
  const id = Number.parseInt(headerOf(webhook.headers, REPLACES_HEADER) ?? '', 10);
  return successorsOf({ ...spec, id, queue: [] }, [webhook]).length > 0;
}

/** Nobody is there to ask while a plan runs, so the options answer an edit's questions. */
function answersOf(
  { dropQueued = false, dropUndelivered, sameTable, onProgress, progressStore }: RunOptions,
  step: Step,
): EditOptions {
  const allowed = new Set<number | undefined>(dropUndelivered);
  return {
    confirmDrop: () => Promise.resolve(dropQueued),
    confirmDropUndelivered: (leftovers) => Promise.resolve(leftovers.every(({ rowId }) => allowed.has(rowId))),
    askSameTable: () => Promise.resolve(sameTable),
    onProgress: (progress) => onProgress?.(progress, step),
    progressStore,
  };
}

async function edit(
  database: Database,
  { webhook, old }: Existing,
  spec: WebhookSpec,
  options: EditOptions & Pick<ApplyOptions, 'dropQueued'>,
): Promise<EditResult> {
  if (!old) return replaceWebhook(database, webhook, spec, options);
  if (diffFromStored(webhook, spec).length === 0)
    return finishEdit(database, { old, successor: webhook }, options, spec);
  // Finishing would send the queue through a definition that the file does not ask for.
  const successor = await reread(database, webhook);
  if (!options.dropQueued && lostByUndo({ webhook: successor, old: await reread(database, old) }) > 0) {
    throw new FileMakerError('conflict', {
      message: 'Entries were queued since the plan was made, and would be thrown away.',
      advice: 'Nothing was done. Apply again.',
    });
  }
  await undoEdit(database, { old, successor }, options.progressStore);
  return diffFromStored(old, spec).length === 0
    ? { outcome: 'unchanged', webhook: old, resent: 0, leftovers: [] }
    : replaceWebhook(database, old, spec, options);
}

export async function runDirectStep(database: Database, step: Step, options: RunOptions): Promise<Outcome> {
  const { spec, existing, secrets } = step;
  if (spec && !existing) return create(database, spec);
  if (!spec || !existing) {
    for (const side of existing ? webhooksOf(existing) : []) await deleteWebhook(database, side);
    return { outcome: 'done', message: 'Deleted.', leftovers: [] };
  }
  const { outcome, webhook, resent, ...result } = await edit(database, existing, spec, {
    ...answersOf(options, step),
    dropQueued: options.dropQueued,
  });
  const leftovers = result.leftovers.map((each) => ({ ...each, detail: each.detail && redact(each.detail, secrets) }));
  const [before, after] = [existing.old ?? existing.webhook, webhook].map(refText);
  const changes = counted(leftovers.length, 'queued change');
  const handedOver = [
    ...(resent > 0 ? [`${counted(resent, 'queued record')} handed over.`] : []),
    ...(result.unchecked ? [uncheckedNote] : []),
  ];
  if (outcome === 'unfinished') {
    const undelivered = leftovers.filter(isUndelivered).length;
    const cause =
      undelivered > 0
        ? `${counted(undelivered, 'queued change')} did not reach the receiver`
        : `${changes} cannot be sent again`;
    const kept = `${cause}, so both the old id ${before} and the new id ${after} are kept.`;
    return { outcome, message: [...handedOver, kept].join(' '), leftovers };
  }
  const words = [
    outcome === 'unchanged' ? `Undid the edit; id ${before} stays.` : `Changed: id ${before} is now id ${after}.`,
    ...handedOver,
    ...(leftovers.length > 0 ? [`${changes} dropped.`] : []),
  ];
  return done(words.join(' '), spec, webhook, leftovers);
}
