import { FileMakerError, inputError } from '../../../filemaker/errors.ts';
import { fullIntegrationTest, quickTest, testWebhookNameSupport } from '../../../webhooks/probes/basic.ts';
import { cellLabels, validateAllEndpoints } from '../../../webhooks/probes/matrix.ts';
import type { AnyResult } from '../../../webhooks/probes/report.ts';
import type { Bench } from '../../../webhooks/probes/run.ts';
import {
  parseWebhookId,
  testCreateWebhook,
  testDeleteWebhook,
  testInvokeWebhook,
} from '../../../webhooks/probes/single.ts';
import { checkUnknowns } from '../../../webhooks/probes/unknowns.ts';
import { sessionStore, type Session } from '../../data/session.ts';
import type { ProbeName } from './console-probes.ts';
import { runLiveInConsole } from './console-live.ts';
import { runOnBench } from './run-on-bench.ts';

interface Command {
  parameters: string;
  does: string;
  /** A single call that failed has no result to build on, so it rejects. */
  rejects?: boolean;
  run: (bench: Bench, second: unknown, third: unknown, session: Session) => Promise<AnyResult>;
}

function name(parameter: string, given: unknown): string {
  if (typeof given === 'string' && given.trim() !== '') return given;
  throw inputError(`${parameter} must be a name, as text. See FileMakerTests.help().`);
}
const table = (given: unknown): string => name('tableName', given);
const anyTable = (given: unknown): string | undefined =>
  given === undefined || given === null ? undefined : table(given);

const COMMANDS: Record<Exclude<ProbeName, 'help'>, Command> = {
  quickTest: { parameters: 'database', does: 'Reads the tables, version and webhooks', run: quickTest },
  validateAllEndpoints: {
    parameters: 'database, tableName?',
    does: 'Tries the five webhook calls with five methods',
    run: (bench, given) => validateAllEndpoints(bench, anyTable(given)),
  },
  testCreateWebhook: {
    parameters: 'database, tableName',
    does: 'Adds a temporary webhook, and leaves it for you to delete',
    rejects: true,
    run: (bench, given) => testCreateWebhook(bench, table(given)),
  },
  testInvokeWebhook: {
    parameters: 'database, webhookId, tableName?',
    does: 'Sends a few real records to that webhook’s receiver',
    rejects: true,
    run: (bench, id, given) => testInvokeWebhook(bench, parseWebhookId(id), anyTable(given)),
  },
  testDeleteWebhook: {
    parameters: 'database, webhookId',
    does: 'Deletes that webhook, with its queue',
    rejects: true,
    run: (bench, id) => testDeleteWebhook(bench, parseWebhookId(id)),
  },
  testWebhookNameSupport: {
    parameters: 'database, tableName',
    does: 'Finds out whether the server keeps a webhook’s name',
    run: (bench, given) => testWebhookNameSupport(bench, table(given)),
  },
  fullIntegrationTest: {
    parameters: 'database, tableName',
    does: 'Creates, lists, gets and deletes a webhook',
    run: (bench, given) => fullIntegrationTest(bench, table(given)),
  },
  checkUnknowns: {
    parameters: 'database, tableName?',
    does: 'Asks the server what Claris’s guide leaves open',
    run: (bench, given) => checkUnknowns(bench, anyTable(given)),
  },
  liveTest: {
    parameters: 'database, { yes }?',
    does: 'Asks, then settles what real changes send, in a scratch table of its own',
    run: (bench, options, _, session) => runLiveInConsole(session, bench, options),
  },
};

function print({ steps, matrix }: AnyResult): void {
  console.table(
    steps.map(({ step, outcome, answer, error }) => ({
      step,
      outcome,
      answer: error ? [error.message, error.detail].filter(Boolean).join(' ') : answer,
    })),
  );
  if (!matrix) return;
  const rows = Object.entries(matrix).map(([endpoint, row]) => ({
    endpoint,
    ...Object.fromEntries(Object.entries(row).map(([method, cell]) => [method, cellLabels(cell)])),
  }));
  console.table(rows);
}

export async function runCommand(probe: ProbeName, [database, second, third]: unknown[]): Promise<unknown> {
  if (probe === 'help') {
    const rows = Object.entries(COMMANDS).map(([key, { parameters, does }]) => ({
      call: `FileMakerTests.${key}(${parameters})`,
      does,
    }));
    console.table(rows);
    return rows;
  }
  const session = sessionStore.get();
  if (!session) throw inputError('Sign in first: the probes use the app’s sign-in.');
  const { run, rejects } = COMMANDS[probe];
  const result = await runOnBench(session, session.client.database(name('database', database)), (bench) =>
    run(bench, second, third, session),
  );
  print(result);
  const errors = result.steps.flatMap(({ error }) => error ?? []);
  if (!rejects || !errors[0]) return result;
  // The console shows only the message, so it carries the advice, and a failed clean-up too.
  const message = errors.map((error) => `${error.message} ${error.advice}`.trim()).join(' ');
  throw new FileMakerError(errors[0].kind, { ...errors[0], message });
}
