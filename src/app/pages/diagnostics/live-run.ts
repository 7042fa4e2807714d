import type { Database } from '../../../filemaker/client.ts';
import { inputError } from '../../../filemaker/errors.ts';
import { liveTest, type LiveResult } from '../../../webhooks/live/live-test.ts';
import type { LivePlan } from '../../../webhooks/live/plan.ts';
import type { Step } from '../../../webhooks/probes/run.ts';
import { refreshSchema } from '../../data/queries.ts';
import type { Session } from '../../data/session.ts';
import { createStore, type Store } from '../../ui/store.ts';
import { runOnBench } from './run-on-bench.ts';

export type LiveRun =
  | { state: 'idle' }
  | { state: 'running' | 'stopping'; steps: Step[]; current: string | undefined; stop: () => void }
  | { state: 'done'; result: LiveResult };

const runs = new WeakMap<Database, Store<LiveRun>>();

/** Held outside React, so that a run outlives the page, and the page shows one that the console started. */
export function liveRunOf(database: Database): Store<LiveRun> {
  const store = runs.get(database) ?? createStore<LiveRun>({ state: 'idle' });
  runs.set(database, store);
  return store;
}

/** The page shows one run for each file. */
export function refuseSecondRun(database: Database): void {
  if ('stop' in liveRunOf(database).get()) throw inputError('A live test is already running on this file.');
}

export async function startLiveRun(session: Session, database: Database, plan: LivePlan): Promise<LiveResult> {
  refuseSecondRun(database);
  const store = liveRunOf(database);
  const controller = new AbortController();
  let steps: Step[] = [];
  let current: string | undefined;
  const show = (): void =>
    store.set({ state: controller.signal.aborted ? 'stopping' : 'running', steps, current, stop });
  function stop(): void {
    controller.abort();
    show();
  }
  function onStep(step: Step): void {
    steps = [...steps, step];
    current = undefined;
    show();
  }
  function onStepStart(name: string): void {
    current = name;
    show();
  }
  // A closed tab cannot clean up.
  const askBeforeClosing = (event: Event): void => event.preventDefault();

  show();
  addEventListener('beforeunload', askBeforeClosing);
  const result = await runOnBench(session, database, (bench) =>
    liveTest({ ...bench, signal: controller.signal, onStep, onStepStart }, plan),
  );
  removeEventListener('beforeunload', askBeforeClosing);
  store.set({ state: 'done', result });
  void refreshSchema(database);
  return result;
}
