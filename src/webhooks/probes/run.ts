import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal, toFileMakerError, type ErrorKind } from '../../filemaker/errors.ts';
import { TemporaryWebhooks } from '../inbox/temporary.ts';
import type { InboxReader } from '../inbox/test-in-inbox.ts';
import { unknownQuirks, type Feature } from './findings.ts';

export interface Bench {
  database: Database;
  /** Given only where FileMaker Server can reach the inbox. */
  inbox?: InboxReader;
  /** Stops the probe before its next step. It still cleans up. */
  signal?: AbortSignal;
  onStepStart?: (name: string) => void;
  onStep?: (step: Step) => void;
}

export interface StepError {
  kind: ErrorKind;
  message: string;
  advice: string;
  /** The server's own words. */
  detail?: string;
  code?: string;
  status?: number;
}

/** `step` and `answer` go into the report, so they hold fixed words and numbers, never the server's text or a name. */
export interface Step {
  step: string;
  outcome: 'passed' | 'failed' | 'skipped';
  answer: string;
  error?: StepError;
}

export interface ProbeResult {
  success: boolean;
  steps: Step[];
}

/** Thrown by a check that this server, table or set-up cannot settle. Its message says why. */
export class Unsettled extends Error {}

/** Whether FileMaker judged the request wrong, and for another reason than that the table has gone. */
export function isFeatureRefused(error: unknown): boolean {
  return isRefusal(error) && error.kind !== 'no-table';
}

function stepError(thrown: unknown): StepError {
  const { kind, message, advice, detail, code, status } = toFileMakerError(thrown);
  return { kind, message, advice, detail, code, status };
}

/** One run of a probe: its steps and findings so far, and the webhooks that it must remove. */
export class Run {
  readonly database: Database;
  readonly inbox: InboxReader | undefined;
  readonly signal: AbortSignal | undefined;
  readonly temporaries: TemporaryWebhooks;
  /** The failures after which no further question is asked. More tries with a refused login could lock the account. */
  readonly fatalKinds: ErrorKind[];
  readonly steps: Step[] = [];
  readonly quirks = unknownQuirks();
  readonly #listeners: Pick<Bench, 'onStepStart' | 'onStep'>;
  #lastError: unknown;

  constructor({ database, inbox, signal, ...listeners }: Bench, webhookName = 'Probe', alsoFatal: ErrorKind[] = []) {
    this.database = database;
    this.inbox = inbox;
    this.signal = signal;
    this.temporaries = new TemporaryWebhooks(database, webhookName);
    this.fatalKinds = ['credentials', 'cancelled', ...alsoFatal];
    this.#listeners = listeners;
  }

  get succeeded(): boolean {
    return this.steps.every(({ outcome }) => outcome !== 'failed');
  }

  /** A failure ends the probe. */
  async step<T>(step: string, work: () => Promise<T>, say: (value: T) => string): Promise<T> {
    try {
      this.#start(step);
      const value = await work();
      this.#record({ step, outcome: 'passed', answer: say(value) });
      return value;
    } catch (error) {
      this.fail(step, error);
      throw error;
    }
  }

  /** A step that others do not build on, so the probe goes on after a failure that is not fatal. */
  async ask(step: string, work: () => Promise<string>): Promise<void> {
    try {
      this.#start(step);
      this.#record({ step, outcome: 'passed', answer: await work() });
    } catch (error) {
      if (error instanceof Unsettled) return this.#record({ step, outcome: 'skipped', answer: error.message });
      this.fail(step, error);
      if (hasKind(error, ...this.fatalKinds)) throw error;
    }
  }

  /** A step that runs even after the probe was stopped, and never throws. */
  cleanUp(step: string, answer: string, work: () => Promise<void>): Promise<void> {
    this.#listeners.onStepStart?.(step);
    return work().then(
      () => this.#record({ step, outcome: 'passed', answer }),
      (error: unknown) => this.fail(step, error),
    );
  }

  /** Notes a finding, and gives it as the step's answer. */
  settle(feature: Feature, value: boolean): 'Yes' | 'No' {
    this.quirks[feature] = value;
    return value ? 'Yes' : 'No';
  }

  /** An error that is passed on upwards is recorded once, under the step where it arose. */
  fail(step: string, error: unknown): void {
    if (error === this.#lastError) return;
    this.#lastError = error;
    this.#record({ step, outcome: 'failed', answer: '', error: stepError(error) });
  }

  #record(step: Step): void {
    this.steps.push(step);
    this.#listeners.onStep?.(step);
  }

  #start(step: string): void {
    if (this.signal?.aborted) throw new FileMakerError('cancelled');
    this.#listeners.onStepStart?.(step);
  }
}

/** Never rejects: a failure is a step. Whatever happens, the probe's webhooks are removed, unless it succeeds and `keep`s them. */
export async function runProbe<Found extends object>(
  bench: Bench,
  body: (run: Run) => Promise<Found>,
  { keep = false } = {},
): Promise<ProbeResult & Partial<Found>> {
  const run = new Run(bench);
  const found: Partial<Found> = await body(run).catch((error: unknown) => {
    run.fail('Run the probe', error);
    return {};
  });
  if (run.temporaries.wereMade && !(keep && run.succeeded)) {
    await run.cleanUp('Clean up', 'No webhook of this probe is left', () => run.temporaries.removeAll());
  }
  return { success: run.succeeded, ...found, steps: run.steps };
}
