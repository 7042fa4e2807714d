import type { Database } from '../../filemaker/client.ts';
import { toFileMakerError, type ErrorKind } from '../../filemaker/errors.ts';
import { Temporaries } from '../inbox/temporary.ts';
import type { InboxReader } from '../inbox/test-in-inbox.ts';

export interface Bench {
  database: Database;
  /** Given only where FileMaker Server can reach the inbox. */
  inbox?: InboxReader;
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

function stepError(thrown: unknown): StepError {
  const { kind, message, advice, detail, code, status } = toFileMakerError(thrown);
  return { kind, message, advice, detail, code, status };
}

/** One run of a probe: its steps so far, and the webhooks that it must take away again. */
export class Run {
  readonly database: Database;
  readonly inbox: InboxReader | undefined;
  readonly temporaries: Temporaries;
  readonly steps: Step[] = [];
  #recorded: unknown;

  constructor({ database, inbox }: Bench) {
    this.database = database;
    this.inbox = inbox;
    this.temporaries = new Temporaries(database, 'Probe');
  }

  /** A failure ends the probe. */
  async step<T>(step: string, work: () => Promise<T>, say: (value: T) => string): Promise<T> {
    try {
      const value = await work();
      this.steps.push({ step, outcome: 'passed', answer: say(value) });
      return value;
    } catch (error) {
      this.fail(step, error);
      throw error;
    }
  }

  /** A step that others do not build on. Only a refused login ends the probe, as more tries could lock the account. */
  async ask(step: string, work: () => Promise<string>): Promise<void> {
    try {
      this.steps.push({ step, outcome: 'passed', answer: await work() });
    } catch (error) {
      if (error instanceof Unsettled) {
        this.steps.push({ step, outcome: 'skipped', answer: error.message });
        return;
      }
      this.fail(step, error);
      if (toFileMakerError(error).kind === 'credentials') throw error;
    }
  }

  fail(step: string, error: unknown): void {
    if (error === this.#recorded) return;
    this.#recorded = error;
    this.steps.push({ step, outcome: 'failed', answer: '', error: stepError(error) });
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
  const succeeded = (): boolean => run.steps.every(({ outcome }) => outcome !== 'failed');
  if (run.temporaries.wereMade && !(keep && succeeded())) {
    await run.temporaries.removeAll().then(
      () => run.steps.push({ step: 'Clean up', outcome: 'passed', answer: 'No webhook of this probe is left' }),
      (error: unknown) => run.fail('Clean up', error),
    );
  }
  return { success: succeeded(), ...found, steps: run.steps };
}
