import { hasKind, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import { isMissingScript, mayHaveRun, runScript, SCRIPT_IS_MISSING, scriptPath } from '../../filemaker/script-api.ts';
import { pause } from '../../filemaker/transport.ts';
import { SCRIPT_PARALLEL, type ScriptDestination } from '../../webhooks/relayed/definition.ts';
import { resultSummary } from '../../webhooks/relayed/script-summary.ts';
import { quoteError } from '../../webhooks/text/format.ts';
import type { RelayContext } from '../jobs/job.ts';
import type { StoredWebhook } from '../store/webhooks.ts';
import type { Destination, Outcome } from './destination.ts';
import { inFile } from './script-file.ts';
import { LoopGuard } from './script-loop-guard.ts';
import { ScriptRuns } from './script-runs.ts';

/** How much of a result the history keeps. */
const KEPT_CHARACTERS = 2000;

function outcomeOfError(error: FileMakerError, loginRetryMs: number): Omit<Outcome, 'request'> {
  const words = quoteError(error.code, error.detail);
  if (mayHaveRun(error)) {
    const summary = `No result came, so the script may or may not have run. ${error.message}`;
    return { result: 'down', status: null, summary, reply: words };
  }
  return {
    result: error.kind === 'too-large' ? 'refused' : 'down',
    status: null,
    summary: error.message,
    reply: [error.advice, words].filter(Boolean).join('\n'),
    isOutage: hasKind(error, 'credentials', 'privilege', 'closed') || isMissingScript(error),
    ...(error.kind === 'credentials' && { retryAfterMs: loginRetryMs }),
  };
}

/** Runs a script for each event, with the event as its parameter. */
export function scriptDestination(context: RelayContext, webhook: StoredWebhook, to: ScriptDestination): Destination {
  const { timings, closing } = context;
  const { script, database = context.database.name } = to;
  const request = `POST ${scriptPath(database, script)}`;
  const runs = new ScriptRuns(context, webhook);
  const loops = new LoopGuard(context, webhook);

  async function call(parameter: string, giveUp: AbortSignal): Promise<Outcome> {
    // An edit of the webhook waits for the script, which would run on anyway. Only a relay that stops hangs up.
    const hangUp = new AbortController();
    const hangUpIfClosing = (): void => {
      if (giveUp.aborted && closing.aborted) hangUp.abort();
    };
    for (const signal of [giveUp, closing]) signal.addEventListener('abort', hangUpIfClosing);
    hangUpIfClosing();
    const settings = { database, script, parameter, limitMs: timings.scriptTimeout, signal: hangUp.signal };
    try {
      const { code, result = '' } = await runs.track(
        () => inFile(context, database, () => runScript(context.database.transport, settings)),
        (error) => mayHaveRun(toFileMakerError(error)),
      );
      const failure = code === SCRIPT_IS_MISSING ? 'down' : 'refused';
      return {
        result: code === 0 ? 'delivered' : failure,
        status: code,
        summary: resultSummary(code, result),
        request,
        reply: result.slice(0, KEPT_CHARACTERS),
      };
    } catch (error) {
      return { ...outcomeOfError(toFileMakerError(error), timings.loginRetry), request };
    } finally {
      for (const signal of [giveUp, closing]) signal.removeEventListener('abort', hangUpIfClosing);
    }
  }

  return {
    parallel: SCRIPT_PARALLEL,
    async send(event, signal) {
      const wait = (milliseconds: number): Promise<'deferred'> =>
        pause(milliseconds, signal).then(
          () => 'deferred',
          () => 'deferred',
        );
      if (Date.now() < runs.lostUntil) return wait(Math.min(runs.lostUntil - Date.now(), timings.poll));
      // The guard throws only before a call, when the store cannot be written or the webhook is gone.
      return loops.around(event, signal, () => call(event.body, signal)).catch(() => wait(timings.poll));
    },
  };
}
