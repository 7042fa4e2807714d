import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import type { Leftover } from '../edit/carry-over.ts';
import { diffFromStored } from '../definition/diff.ts';
import { headerOf, keyOf, nameOf, newKey, REPLACES_HEADER, withIdentity } from '../definition/identity.ts';
import { createWebhook, deleteWebhook, listWebhooks, reread } from '../edit/manage.ts';
import { unconfirmedNote, unconfirmedOptions } from '../definition/options.ts';
import { finishEdit, replaceWebhook, undoEdit, type EditOptions, type EditResult } from '../edit/replace.ts';
import { successorsOf } from '../definition/unfinished.ts';
import { counted } from '../text/format.ts';
import { webhooksOf, type Existing } from './match.ts';
import { lostByUndo } from './plan.ts';
import { redact, redactError } from '../definition/redact.ts';
import type { Step } from './step.ts';

export interface ApplyOptions {
  /** Deletes the webhooks that are only on the server. */
  prune?: boolean;
  /** Allows throwing away queued changes that cannot be sent again. */
  dropQueued?: boolean;
}

export interface Result {
  step: Step;
  outcome: 'done' | 'unfinished' | 'failed' | 'skipped';
  /** Safe to show or print, as is `error`. */
  message: string;
  error?: FileMakerError;
  /** Dropped if the outcome is `done`; still in the old queue if it is `unfinished`. */
  leftovers: Leftover[];
}

type Outcome = Pick<Result, 'outcome' | 'message' | 'leftovers'>;

/** These would fail every further step too, some after a long wait each. */
const SERVER_FAILURES = ['credentials', 'privilege', 'closed', 'unreachable', 'timeout', 'odata-off'] as const;

/** The steps that change something, in their order: a change may free a key, and nothing is deleted before the rest stands. */
export function stepsToRun(steps: readonly Step[], { prune }: ApplyOptions): Step[] {
  const order = prune ? ['change', 'create', 'only-on-server'] : ['change', 'create'];
  return order.flatMap((action) => steps.filter((step) => step.action === action));
}

/** How many queued changes applying is known to throw away. */
function dropCount(steps: readonly Step[], options: ApplyOptions): number {
  return stepsToRun(steps, options).reduce((sum, { drops }) => sum + drops, 0);
}

/** Why the plan must not be applied. */
export function blockingReason(steps: readonly Step[], options: ApplyOptions): string | undefined {
  const invalid = steps.filter(({ action }) => action === 'invalid').length;
  if (invalid > 0) return `${counted(invalid, 'entry has a problem', 'entries have problems')}.`;
  const drops = options.dropQueued ? 0 : dropCount(steps, options);
  return drops > 0 ? `${counted(drops, 'queued change')} would be dropped.` : undefined;
}

function done(words: string, spec: WebhookSpec, webhook: Webhook, leftovers: Leftover[] = []): Outcome {
  const unconfirmed = unconfirmedOptions(spec, webhook);
  const message = unconfirmed.length > 0 ? `${words} ${unconfirmedNote(unconfirmed)}` : words;
  return { outcome: 'done', message, leftovers };
}

async function create(database: Database, spec: WebhookSpec): Promise<Outcome> {
  // With a reused id, the double of a webhook that was once edited would pass for the old side of that edit.
  const webhooks = keyOf(spec) === undefined ? await listWebhooks(database) : [];
  const isDouble = webhooks.some((other) => wasEditedFrom(other, spec));
  const keyed = isDouble ? withIdentity(spec, { name: nameOf(spec), key: newKey() }) : spec;
  const webhook = await createWebhook(database, keyed);
  return done(`Created as id ${refText(webhook)}.`, spec, webhook);
}

function wasEditedFrom(webhook: Webhook, spec: WebhookSpec): boolean {
  const id = Number.parseInt(headerOf(webhook.headers, REPLACES_HEADER) ?? '', 10);
  return successorsOf({ ...spec, id, queue: [] }, [webhook]).length > 0;
}

async function edit(database: Database, existing: Existing, spec: WebhookSpec, mayDrop: boolean): Promise<EditResult> {
  const { webhook, old } = existing;
  const options: EditOptions = { confirmDrop: () => Promise.resolve(mayDrop) };
  if (!old) return replaceWebhook(database, webhook, spec, options);
  if (diffFromStored(webhook, spec).length === 0) return finishEdit(database, { old, successor: webhook }, options);
  // Finishing would send the queue through a definition that the file does not ask for.
  const successor = await reread(database, webhook);
  if (!mayDrop && lostByUndo({ webhook: successor, old: await reread(database, old) }) > 0) {
    throw new FileMakerError('conflict', {
      message: 'Entries were queued since the plan was made, and would be thrown away.',
      advice: 'Nothing was done. Apply again.',
    });
  }
  await undoEdit(database, { old, successor });
  return diffFromStored(old, spec).length === 0
    ? { outcome: 'unchanged', webhook: old, resent: 0, leftovers: [] }
    : replaceWebhook(database, old, spec, options);
}

async function carryOut(database: Database, { spec, existing, secrets }: Step, mayDrop: boolean): Promise<Outcome> {
  if (spec && !existing) return create(database, spec);
  if (!spec || !existing) {
    for (const side of existing ? webhooksOf(existing) : []) await deleteWebhook(database, side);
    return { outcome: 'done', message: 'Deleted.', leftovers: [] };
  }
  const { outcome, webhook, resent, ...result } = await edit(database, existing, spec, mayDrop);
  const leftovers = result.leftovers.map((each) => ({ ...each, detail: each.detail && redact(each.detail, secrets) }));
  const [before, after] = [existing.old ?? existing.webhook, webhook].map(refText);
  const changes = counted(leftovers.length, 'queued change');
  if (outcome === 'unfinished') {
    const message = `${changes} cannot be sent again, so both the old id ${before} and the new id ${after} are kept.`;
    return { outcome, message, leftovers };
  }
  const words = [
    outcome === 'unchanged' ? `Undid the edit; id ${before} stays.` : `Changed: id ${before} is now id ${after}.`,
    ...(resent > 0 ? [`${counted(resent, 'queued record')} handed over.`] : []),
    ...(leftovers.length > 0 ? [`${changes} dropped.`] : []),
  ];
  return done(words.join(' '), spec, webhook, leftovers);
}

/** Carries out a plan, one webhook at a time. After a failure, a new plan and another call finish the job. */
export async function applyPlan(
  database: Database,
  steps: readonly Step[],
  options: ApplyOptions & { onResult?: (result: Result) => void } = {},
): Promise<Result[]> {
  const obstacle = blockingReason(steps, options);
  if (obstacle) throw new FileMakerError('input', { message: obstacle, advice: 'Nothing was changed.' });
  const results: Result[] = [];
  for (const step of stepsToRun(steps, options)) {
    const isCutOff = results.some(({ error }) => hasKind(error, ...SERVER_FAILURES));
    const isHeldBack =
      step.action === 'only-on-server' && results.some(({ step: { spec }, outcome }) => spec && outcome !== 'done');
    const outcome: Omit<Result, 'step'> =
      isCutOff || isHeldBack
        ? { outcome: 'skipped', message: 'Not tried, because of the failure before it.', leftovers: [] }
        : await carryOut(database, step, options.dropQueued ?? false).catch((thrown: unknown) => {
            const error = redactError(thrown, step.secrets);
            return { outcome: 'failed', message: error.message, error, leftovers: [] };
          });
    results.push({ step, ...outcome });
    options.onResult?.({ step, ...outcome });
  }
  return results;
}
