import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isOutage } from '../../filemaker/errors.ts';
import { redactError } from '../definition/redact.ts';
import { tableQuestion } from '../edit/plan-carry-over.ts';
import type { TableQuestion } from '../edit/same-table.ts';
import { counted } from '../text/format.ts';
import type { ApplyOptions, Outcome, Result, RunOptions } from './apply-options.ts';
import { runDirectStep } from './direct-apply.ts';
import { awaitFirstSweeps, runRelayedStep } from './relayed-apply.ts';
import type { Step } from './step.ts';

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

async function runStep(database: Database, step: Step, steps: readonly Step[], options: RunOptions): Promise<Outcome> {
  const { relayed } = step;
  const { relay } = options;
  if (relay && step.action === 'only-on-server') await awaitFirstSweeps(relay, steps, step);
  if (relayed) {
    if (!relay) throw new Error('A plan with relayed webhooks needs its relay.');
    return { outcome: 'done', message: await runRelayedStep(relay, relayed, options.dropQueued), leftovers: [] };
  }
  return runDirectStep(database, step, options);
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
