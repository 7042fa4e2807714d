import type { Command } from 'commander';
import { listWebhooks } from '../webhooks/edit/manage.ts';
import { liveTest } from '../webhooks/live/live-test.ts';
import { explainFindings, hasFindings } from '../webhooks/live/meanings.ts';
import { planLines, planLiveTest } from '../webhooks/live/plan.ts';
import { endsTheSeries, PROBES } from '../webhooks/probes/catalog.ts';
import type { AnyResult } from '../webhooks/probes/report.ts';
import type { Bench, Step } from '../webhooks/probes/run.ts';
import { findSample } from '../webhooks/probes/steps.ts';
import { confirm } from './confirm.ts';
import { describeFailure } from './failure.ts';
import { print, warn } from './terminal.ts';

type Results = Record<string, AnyResult>;

/** npm and npx pass Ctrl-C on to a process that the terminal has signalled too, so one keystroke can arrive twice. */
const SAME_KEYSTROKE_MS = 1000;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const OUTCOMES = { passed: 'ok', failed: 'FAILED', skipped: 'unknown' };

function printStep({ step, outcome, answer, error }: Step): void {
  const said = error ? describeFailure({ ...error, detail: error.detail }) : answer;
  const word = error?.kind === 'cancelled' ? 'stopped' : OUTCOMES[outcome];
  print([`  ${word.padEnd(8)} ${step}${step.endsWith('?') ? '' : ':'} ${said}`]);
}

/** Prints each step as it ends. The first Ctrl-C lets the probe clean up, and a later one ends the process. */
async function supervise<T>(bench: Bench, work: (bench: Bench) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  let stoppedAt = Infinity;
  const onSignal = (): void => {
    if (Date.now() - stoppedAt > SAME_KEYSTROKE_MS) process.exit(130);
    if (stop.signal.aborted) return;
    stoppedAt = Date.now();
    stop.abort();
    warn(['Cleaning up. Press Ctrl-C again to leave without it.']);
  };
  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  try {
    return await work({ ...bench, signal: stop.signal, onStep: printStep });
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, onSignal);
  }
}

export async function runReadOnly(bench: Bench, wanted: string | undefined): Promise<Results> {
  const { table } = await findSample(bench.database, wanted);
  print([`Probing ${bench.database.name}, on the table ${table}. No record is changed.`]);
  return supervise(bench, async (supervised) => {
    const results: Results = {};
    for (const { id, title, run } of PROBES) {
      print(['', title]);
      const result = await run(supervised, table);
      results[id] = result;
      if (endsTheSeries(result)) break;
    }
    return results;
  });
}

export async function runLive(
  bench: Bench,
  { host, yes, command }: { host: string; yes: boolean; command: Command },
): Promise<Results> {
  const plan = await planLiveTest(bench);
  print([`The live test on ${host} will:`, ...planLines(plan), '']);
  if (!yes) {
    if (!process.stdin.isTTY)
      command.error('There is no terminal to ask, so nothing was changed. Add --yes to run this test.');
    if (!(await confirm('Run the live test?'))) throw new Error('Nothing was changed.');
  }
  const result = await supervise(bench, (supervised) => liveTest(supervised, plan));
  if (hasFindings(result)) {
    const webhooks = result.success ? await listWebhooks(bench.database).catch(() => undefined) : undefined;
    const lines = explainFindings(result, webhooks).map(({ level, topic, text, concerns = '' }) =>
      `  ${level.padEnd(8)} ${topic}: ${text} ${concerns}`.trimEnd(),
    );
    print(['', 'What this means for your webhooks', ...lines]);
  }
  return { liveTest: result };
}
