import type { Client } from '../filemaker/client.ts';
import { emptyMemory, type Memory } from '../webhooks/health/memory.ts';
import type { StatusReport } from '../webhooks/health/report.ts';
import { checkHealth, type Check, type CheckOptions } from '../webhooks/health/status.ts';
import { messageOf, type Target } from './alerts/alert.ts';
import { Outbox } from './alerts/outbox.ts';
import { heartbeatTo } from './heartbeat.ts';
import { alertOf } from './messages.ts';
import type { Metric } from './metrics.ts';
import type { Findings, Problem } from './problem.ts';
import { serverFindings, unfinishedFindings } from './server-findings.ts';
import { sourceFindings, sourceGauges, withoutAccountedFor, type Source } from './source.ts';
import { StateFile } from './state-file.ts';
import { Tracker } from './tracker.ts';
import { reportMetrics, watcherMetrics, type Progress } from './watch-metrics.ts';
import { within } from './within.ts';

export interface WatcherOptions {
  client: Client;
  /** The server's host, for the words of alerts. */
  server: string;
  health: CheckOptions;
  everyMs: number;
  targets: readonly Target[];
  statePath?: string;
  heartbeat?: URL;
  source?: Source;
  /** Those of the login, to be masked should the server quote one. */
  secrets?: string[];
  print: (line: string) => void;
  warn: (line: string) => void;
  now?: () => number;
  /** How long a round waits for an answer. */
  patienceMs?: number;
}

/** A little over the client's time limit, so that a server that hangs is reported in the client's words. */
const PATIENCE_MS = 35_000;
const STOP_GRACE_MS = 2000;
/** Where a problem was found, unless in the extra source. */
const SERVER = 'server';
const ITSELF = 'the watcher';

/** Looks at the server once in each `round`, and tells its targets what began and what ended. `repeat` gives it a pace. */
export class Watcher {
  readonly #options: WatcherOptions;
  readonly #now: () => number;
  readonly #stopping = new AbortController();
  readonly #stateFile: StateFile | undefined;
  readonly #tracker: Tracker;
  readonly #outboxes: Outbox[];
  readonly #beat: (() => void) | undefined;
  #memory: Memory;
  /** A check that outlasts a round goes on, and the next round waits for it in place of starting another. */
  #check: Promise<Check> | undefined;
  #report: StatusReport | undefined;
  #sourceGauges: Metric[] = [];
  #progress: Progress = { rounds: 0, lastRoundAt: 0, lastRoundMs: 0 };
  #saveFailure: string | undefined;

  /** Throws if the state file cannot be read or written. */
  constructor(options: WatcherOptions) {
    const { server, statePath, heartbeat, warn } = options;
    this.#options = options;
    this.#now = options.now ?? Date.now;
    this.#stateFile = statePath === undefined ? undefined : new StateFile(statePath);
    const stored = this.#stateFile?.load();
    const known = stored?.server === server ? stored : undefined;
    if (stored && !known) warn(`The state in ${statePath} is about ${stored.server}, so ${server} is watched afresh.`);
    this.#memory = known?.memory ?? emptyMemory;
    // Nothing could end the problems of a source that is no longer asked.
    const origins = [SERVER, ITSELF, options.source?.name];
    const problems = known?.problems.filter(({ origin }) => origins.includes(origin));
    this.#tracker = new Tracker(options.everyMs, problems);
    const onSent = (): void => this.#trySave();
    this.#outboxes = options.targets.map((to) => new Outbox(to, { waiting: stored?.unsent[to.id], warn, onSent }));
    this.#beat = heartbeat && heartbeatTo(heartbeat, this.#stopping.signal, warn);
    this.#save();
  }

  /** One at a time. It does not wait for alerts to be sent. */
  async round(): Promise<void> {
    const startedAt = this.#now();
    const [isComplete] = await Promise.all([this.#lookAtServer(startedAt), this.#askSource()]);
    if (this.#stopping.signal.aborted) return;
    this.#tell(ITSELF, { problems: this.#ownProblems(), outcomeOf: () => 'ended' });
    this.#trySave();
    if (!isComplete) return;
    const now = this.#now();
    this.#progress = { rounds: this.#progress.rounds + 1, lastRoundAt: now, lastRoundMs: now - startedAt };
    this.#beat?.();
  }

  /** Resolves when each waiting alert has had its try. */
  async flush(): Promise<void> {
    await Promise.all(this.#outboxes.map((outbox) => outbox.flush()));
  }

  metrics(): Metric[] {
    const own = watcherMetrics(this.#progress, this.#tracker.countOpen(this.#now()), this.#outboxes);
    return [...reportMetrics(this.#report), ...own, ...this.#sourceGauges];
  }

  /** Cancels the round under way, and gives alerts that are being sent a moment to arrive. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(this.#outboxes.map((outbox) => outbox.stop(STOP_GRACE_MS)));
    this.#trySave();
    const unsent = this.#outboxes.filter(({ waiting }) => waiting.length > 0).map(({ target }) => target.label);
    const fate = this.#stateFile ? 'They will be sent at the next start.' : 'Without --state, they are lost.';
    if (unsent.length > 0) this.#options.warn(`Alerts still wait for ${unsent.join(', ')}. ${fate}`);
  }

  /** Resolves to whether the check finished. */
  async #lookAtServer(now: number): Promise<boolean> {
    const { client, health, everyMs, source, secrets = [], patienceMs = PATIENCE_MS } = this.#options;
    const { signal } = this.#stopping;
    const recheckAfter = (2 * everyMs) / 1000;
    this.#check ??= checkHealth(client, { ...health, memory: this.#memory, now, signal, recheckAfter });
    const result = await within(patienceMs, this.#check);
    if (signal.aborted) return false;
    const check = result && source ? withoutAccountedFor(result, source) : result;
    this.#report = check?.report;
    if (check) {
      this.#check = undefined;
      this.#memory = check.memory;
    }
    this.#tell(SERVER, check ? serverFindings(check, secrets) : unfinishedFindings());
    return check !== undefined;
  }

  async #askSource(): Promise<void> {
    const { source, patienceMs = PATIENCE_MS } = this.#options;
    if (!source) return;
    await Promise.all([
      sourceFindings(source, patienceMs).then((findings) => this.#tell(source.name, findings)),
      sourceGauges(source, patienceMs).then((gauges) => (this.#sourceGauges = gauges)),
    ]);
  }

  #ownProblems(): Problem[] {
    if (this.#saveFailure === undefined) return [];
    const nextStep = 'Check the disk and the folder’s permissions. Until then, a restart forgets what is new.';
    return [{ id: 'state', database: null, webhook: null, cause: this.#saveFailure, nextStep, needsSecondLook: true }];
  }

  #tell(origin: string, findings: Findings): void {
    if (this.#stopping.signal.aborted) return;
    const changes = this.#tracker.update(origin, findings, this.#now());
    if (changes.length === 0) return;
    for (const change of changes) {
      const alert = alertOf(change, origin, this.#options.server);
      this.#options.print([`${alert.title}.`, ...alert.lines].join(' '));
      for (const outbox of this.#outboxes) outbox.add(alert);
    }
    // Stored before it is sent: a crash may repeat an alert, but cannot lose one.
    this.#trySave();
    void this.flush();
  }

  #save(): void {
    this.#stateFile?.save({
      server: this.#options.server,
      memory: this.#memory,
      problems: this.#tracker.all,
      unsent: Object.fromEntries(this.#outboxes.map(({ target, waiting }) => [target.id, [...waiting]])),
    });
  }

  /** A full disk is a reason to alert, not to stop watching. */
  #trySave(): void {
    try {
      this.#save();
      this.#saveFailure = undefined;
    } catch (error) {
      this.#saveFailure = messageOf(error);
    }
  }
}
