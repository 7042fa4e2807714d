import { hasKind, toFileMakerError, type ErrorKind } from '../../filemaker/errors.ts';
import { ScratchTable } from '../../filemaker/scratch/table.ts';
import type { Quirks, Timings } from '../probes/findings.ts';
import { Run, type Bench, type ProbeResult } from '../probes/run.ts';
import { askAboutDelivery } from './ask-delivery.ts';
import { askAboutFailures } from './ask-failures.ts';
import { askAboutInvoke } from './ask-invoke.ts';
import { askAboutReplies } from './ask-replies.ts';
import { askAboutWrites } from './ask-writes.ts';
import { dropTable, removeLeftovers } from './clean-up.ts';
import { Experiment, FIELDS, type Waits } from './experiment.ts';
import { describeLeftovers, hasLeftovers, type LivePlan } from './plan.ts';

export interface LiveResult extends ProbeResult {
  quirks: Quirks;
  timings: Timings;
}

const DEFAULT_WAITS: Waits = { pollMs: 100, quietMs: 1000, patienceMs: 30_000, retryPatienceMs: 200_000 };

/** The server is out of reach, or the scratch table or a webhook was taken away: every later question would fail too. */
const FATAL: ErrorKind[] = ['unreachable', 'timeout', 'odata-off', 'closed', 'schema-locked', 'no-table', 'conflict'];

async function createTable(table: ScratchTable): Promise<void> {
  try {
    await table.create(FIELDS);
  } catch (thrown) {
    const error = toFileMakerError(thrown);
    const isForbidden = error.kind === 'privilege' || error.status === 403;
    if (!isForbidden && !hasKind(error, 'server', 'syntax', 'no-table')) throw error;
    throw error.withMessage({
      message: isForbidden
        ? 'This account may not create tables.'
        : 'FileMaker refused to create the scratch table. This account may not be allowed to create tables.',
      advice:
        'Use an account with the [Full Access] privilege set, and give that set the fmodata extended privilege under ' +
        'File > Manage > Security. An empty file on the same server will do.',
    });
  }
}

/** Tries both parts even if the first fails, and is not stopped by the signal that stopped the test. */
async function cleanUp(run: Run, table: string): Promise<void> {
  if (run.temporaries.wereMade) {
    await run.cleanUp('Remove the webhooks', 'None of this test is left', () => run.temporaries.removeAll());
  }
  await run.cleanUp('Remove the scratch table', 'It is not in the file', () => dropTable(run.database, table));
}

/**
 * Carries out a plan that the user has agreed to. It never rejects: a failure is a step, and what the test could not
 * tell stays unknown.
 */
export async function liveTest(bench: Bench, plan: LivePlan, waits: Partial<Waits> = {}): Promise<LiveResult> {
  const run = new Run(bench, 'Live test', FATAL);
  const test = new Experiment(run, new ScratchTable(bench.database, plan.table), { ...DEFAULT_WAITS, ...waits });
  try {
    if (hasLeftovers(plan.leftovers)) {
      await run.ask('Remove what an earlier test left', async () => {
        await removeLeftovers(bench.database, plan.leftovers);
        return describeLeftovers(plan.leftovers);
      });
    }
    await run.step(
      'Create the scratch table',
      () => createTable(test.table),
      () => 'Created',
    );
    for (const ask of [askAboutDelivery, askAboutWrites, askAboutFailures, askAboutInvoke, askAboutReplies])
      await ask(test);
  } catch (error) {
    run.fail('Run the test', error);
  }
  await cleanUp(run, plan.table);
  return { success: run.succeeded, quirks: run.quirks, timings: test.timings, steps: run.steps };
}
