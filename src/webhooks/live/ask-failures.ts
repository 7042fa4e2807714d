import { errorOfCode } from '../../filemaker/error-codes.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { hasFailed } from '../health/health.ts';
import { isFeatureRefused, Unsettled } from '../probes/run.ts';
import { formatMilliseconds, median } from './durations.ts';
import type { Experiment, Observation } from './experiment.ts';

/** The lowest limit shows its effect soonest, which matters where retries are a minute apart. */
const LIMIT = 1;
/** A server may count the first attempt or only the retries, so one attempt past the limit still honours it. */
const MOST_WITHIN_LIMIT = LIMIT + 1;
/** How far the webhook without a limit must get ahead, before the other counts as having stopped. */
const LEAD = 3;

const attemptsOf = ({ queue, arrivals }: Observation): number => Math.max(arrivals.length, queue[0]?.attempts ?? 0);

async function askAbout500(test: Experiment, webhook: Webhook): Promise<string> {
  const { quirks } = test.run;
  await test.addRecord();
  const isOver = ({ queue, arrivals }: Observation): boolean =>
    queue.some(hasFailed) || (arrivals.length > 0 && queue.length === 0);
  let seen = await test.poll(() => test.observe(webhook), isOver);
  if (!isOver(seen)) throw new Unsettled('The server did not send its queue in time');
  if (seen.queue.length === 0) seen = await test.observeAfterQuiet(webhook);
  if (seen.arrivals.length === 0) throw new Unsettled('The delivery failed before the inbox could answer');

  const code = seen.queue.find(hasFailed)?.errorCode;
  if (code === undefined) {
    if (seen.arrivals.length > 1 || seen.queue.length > 0)
      throw new Unsettled('It is sent again, with no error recorded');
    quirks.receiverErrors = 'delivered';
    return 'Not at all: it counts as delivered';
  }
  if (code === 500) quirks.receiverErrors = 'http-status';
  else if (errorOfCode(String(code))?.kind === 'receiver') quirks.receiverErrors = 'url-error';
  else throw new Unsettled(`As a failure, but with error ${code}, which this test does not know`);
  return `As error ${code}, and it stays queued`;
}

type LimitOutcome = 'dropped' | 'kept' | 'ignored';

/** `control` has no limit and fails on the same change, so it shows when the other would have been tried again. */
function judgeLimit(limited: Observation, control: Observation): LimitOutcome | undefined {
  const attempts = attemptsOf(limited);
  if (attempts > MOST_WITHIN_LIMIT) return 'ignored';
  if (control.queue.length === 0) return undefined;
  // Without an inbox, an entry can come and go between two looks.
  const wasTried = attempts > 0 || control.arrivals.length === 0;
  if (limited.queue.length === 0) return wasTried && attemptsOf(control) > MOST_WITHIN_LIMIT ? 'dropped' : undefined;
  return attempts > 0 && attemptsOf(control) >= attempts + LEAD ? 'kept' : undefined;
}

interface Retries {
  /** Between one attempt and the next, in milliseconds. */
  gaps: number[];
  outcome: LimitOutcome | undefined;
}

/** Without an inbox, attempts are seen only as a rising count, at the times of the looks. */
function gapsOf(points: { at: number; attempts: number }[]): number[] {
  return points.flatMap(({ at, attempts }, index) => {
    const before = points[index - 1];
    return before ? [Math.round((at - before.at) / (attempts - before.attempts))] : [];
  });
}

async function watchRetries(test: Experiment, control: Webhook, limited: Webhook | undefined): Promise<Retries> {
  const counts: { at: number; attempts: number }[] = [];
  const look = async (): Promise<Retries & { attempts: number; isQueued: boolean }> => {
    // The control is read first, so that time between the two reads cannot pass for a lead.
    const seen = await test.observe(control);
    const attempts = attemptsOf(seen);
    if (attempts > (counts.at(-1)?.attempts ?? 0)) counts.push({ at: Date.now(), attempts });
    const arrived = seen.arrivals.map(({ at }, index) => ({ at, attempts: index }));
    const outcome = limited && judgeLimit(await test.observe(limited), seen);
    return { attempts, isQueued: seen.queue.length > 0, outcome, gaps: gapsOf(test.inbox ? arrived : counts) };
  };
  await test.addRecord();
  const first = await test.poll(look, ({ attempts }) => attempts > 0);
  if (first.attempts === 0) throw new Unsettled('The server did not send its queue in time');
  const isDone = ({ gaps, outcome }: Retries): boolean => gaps.length >= LEAD && (!limited || outcome !== undefined);
  const last = await test.poll(look, (seen) => isDone(seen) || !seen.isQueued, test.waits.retryPatienceMs);
  if (!last.isQueued && last.gaps.length === 0)
    throw new Unsettled('The failed delivery left the queue, with no retry');
  return last;
}

export async function askAboutFailures(test: Experiment): Promise<void> {
  const { run, waits } = test;

  await run.ask('How is a receiver’s 500 recorded?', async () => {
    test.requireInbox();
    return test.withWebhook(500, {}, (webhook) => askAbout500(test, webhook));
  });

  let limited: Webhook | undefined;
  let retries: Retries | undefined;
  await run.ask('How far apart are retries?', async () => {
    const answer = test.failingAnswer();
    const watch = (): Promise<Retries> =>
      test.withWebhook(answer, {}, (control) => watchRetries(test, control, limited));
    retries = await test
      .withWebhook(answer, { maxFailedAttempts: LIMIT }, (webhook) => {
        limited = webhook;
        return watch();
      })
      .catch((error: unknown) => {
        if (limited || !isFeatureRefused(error)) throw error;
        return watch();
      });
    const gaps = retries.gaps.slice(0, LEAD);
    const usual = median(gaps);
    if (usual === undefined) throw new Unsettled(`No retry came within ${formatMilliseconds(waits.retryPatienceMs)}`);
    test.timings.retryMs = usual;
    return gaps.map(formatMilliseconds).join(', ');
  });

  await run.ask('What follows maxFailedAttempts?', async () => {
    if (retries && !limited) throw new Unsettled('Add refuses the option');
    if (!retries?.outcome) throw new Unsettled('Too few retries were seen to tell');
    if (retries.outcome === 'ignored') {
      run.quirks.advancedOptions = 'ignored';
      throw new Unsettled('The server ignores the option, and retries on');
    }
    run.quirks.advancedOptions = limited?.maxFailedAttempts === LIMIT ? 'echoed' : 'hidden';
    run.quirks.afterMaxAttempts = retries.outcome;
    return retries.outcome === 'dropped' ? 'The change is dropped' : 'The change stays queued, and is not tried again';
  });
}
