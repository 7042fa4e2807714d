import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isOutage } from '../../filemaker/errors.ts';
import { refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import type { SendProgress } from '../edit/carry-over.ts';
import { isUndelivered, uncheckedNote, type Leftover } from '../edit/leftovers.ts';
import { tableQuestion } from '../edit/plan-carry-over.ts';
import type { TableQuestion } from '../edit/same-table.ts';
import { diffFromStored } from '../definition/diff.ts';
import { headerOf, keyOf, nameOf, newKey, REPLACES_HEADER, withIdentity } from '../definition/identity.ts';
import { createWebhook, deleteWebhook, listWebhooks, reread } from '../edit/manage.ts';
import { unconfirmedNote, unconfirmedOptions } from '../definition/options.ts';
import { finishEdit, replaceWebhook, undoEdit, type EditOptions, type EditResult } from '../edit/replace.ts';
import { successorsOf } from '../definition/unfinished.ts';
import type { RelayClient } from '../relayed/client.ts';
import { counted } from '../text/format.ts';
import { webhooksOf, type Existing } from './match.ts';
import { lostByUndo } from './plan.ts';
import { redact, redactError } from '../definition/redact.ts';
import { awaitFirstSweeps, runRelayedStep } from './relayed-apply.ts';
import type { Step } from './step.ts';

export interface ApplyOptions {
  /** Deletes the webhooks that are only on the server or its relay. */
  prune?: boolean;
  /** Allows throwing away queued changes that can never be sent again. It does not cover a send that failed. */
  dropQueued?: boolean;
  /** The rows that may be thrown away if sending them fails. */
  dropUndelivered?: readonly number[];
  /** The answer to every one of the plan's {@link tableQuestions}. */
  sameTable?: boolean;
}

interface RunOptions extends ApplyOptions {
  /** The one that the plan was made with. */
  relay?: RelayClient;
  onResult?: (result: Result) => void;
  onProgress?: (progress: SendProgress, step: Step) => void;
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

/** The steps that change something, in their order: a change may free a key for a creation, and deletions come last. */
export function stepsToRun(steps: readonly Step[], { prune }: ApplyOptions): Step[] {
  const order = prune ? ['change', 'create', 'only-on-server'] : ['change', 'create'];
  return order.flatMap((action) => steps.filter((step) => step.action === action));
}

/** How many queued changes applying is known to throw away. */
function dropCount(steps: readonly Step[], options: ApplyOptions): number {
  return stepsToRun(steps, options).reduce((sum, { drops }) => sum + drops, 0);
}

/** The changes that move a queue from a table that is no longer in the file, and may only have been renamed. */
export async function tableQuestions(database: Database, steps: readonly Step[]): Promise<TableQuestion[]> {
  const questions: TableQuestion[] = [];
  for (const { action, existing, spec } of steps) {
    if (action !== 'change' || !existing || !spec) continue;
    const question = await tableQuestion(database, existing.old ?? existing.webhook, spec.table);
    if (question) questions.push(question);
  }
  return questions;
}

/** Why the plan must not be applied. */
export function blockingReason(
  steps: readonly Step[],
  options: ApplyOptions,
  questions: readonly TableQuestion[] = [],
): string | undefined {
  const invalid = steps.filter(({ action }) => action === 'invalid').length;
  if (invalid > 0) return `${counted(invalid, 'entry has a problem', 'entries have problems')}.`;
  if (questions.length > 0 && options.sameTable === undefined) {
    const pairs = questions.map(({ oldTable, newTable }) => `${newTable} is the table that was called ${oldTable}`);
    return `Queued records can be sent only if ${[...new Set(pairs)].join(', and ')}.`;
  }
  const ofOtherTables = options.sameTable ? 0 : questions.reduce((sum, { rows }) => sum + rows, 0);
  const drops = options.dropQueued ? 0 : dropCount(steps, options) + ofOtherTables;
  return drops > 0 ? `${counted(drops, 'queued change')} would be dropped.` : undefined;
}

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
  { dropQueued = false, dropUndelivered, sameTable, onProgress }: RunOptions,
  step: Step,
): EditOptions {
  const allowed = new Set<number | undefined>(dropUndelivered);
  return {
    confirmDrop: () => Promise.resolve(dropQueued),
    confirmDropUndelivered: (leftovers) => Promise.resolve(leftovers.every(({ rowId }) => allowed.has(rowId))),
    askSameTable: () => Promise.resolve(sameTable),
    onProgress: (progress) => onProgress?.(progress, step),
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
  await undoEdit(database, { old, successor });
  return diffFromStored(old, spec).length === 0
    ? { outcome: 'unchanged', webhook: old, resent: 0, leftovers: [] }
    : replaceWebhook(database, old, spec, options);
}

async function runStep(database: Database, step: Step, steps: readonly Step[], options: RunOptions): Promise<Outcome> {
  const { spec, existing, relayed, secrets } = step;
  const { relay } = options;
  if (relay && step.action === 'only-on-server') await awaitFirstSweeps(relay, steps, step);
  if (relayed) {
    if (!relay) throw new Error('A plan with relayed webhooks needs its relay.');
    return { outcome: 'done', message: await runRelayedStep(relay, relayed, options.dropQueued), leftovers: [] };
  }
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

/** Carries out a plan, one webhook at a time. After a failure, a new plan and another call finish the job. */
export async function applyPlan(
  database: Database,
  steps: readonly Step[],
  options: RunOptions = {},
): Promise<Result[]> {
  const reason = blockingReason(steps, options, await tableQuestions(database, steps));
  if (reason) throw new FileMakerError('input', { message: reason, advice: 'Nothing was changed.' });
  const results: Result[] = [];
  for (const step of stepsToRun(steps, options)) {
    const isCutOff = results.some(({ error }) => isOutage(error) || hasKind(error, 'timeout'));
    const isHeldBack =
      step.action === 'only-on-server' &&
      results.some(({ step: { action }, outcome }) => action !== 'only-on-server' && outcome !== 'done');
    const outcome: Omit<Result, 'step'> =
      isCutOff || isHeldBack
        ? { outcome: 'skipped', message: 'Not tried, because of the failure before it.', leftovers: [] }
        : await runStep(database, step, steps, options).catch((thrown: unknown) => {
            const error = redactError(thrown, step.secrets);
            return { outcome: 'failed', message: error.message, error, leftovers: [] };
          });
    results.push({ step, ...outcome });
    options.onResult?.({ step, ...outcome });
  }
  return results;
}
