import { FileMakerError } from '../../filemaker/errors.ts';
import type { QueueEntry, Webhook } from '../../filemaker/webhook.ts';
import { hasFailed } from '../health/health.ts';
import { Unsettled } from '../probes/run.ts';
import { Arrivals } from './arrivals.ts';
import { formatMilliseconds, median } from './durations.ts';
import { holds, type Experiment } from './experiment.ts';

const SAMPLES = 3;

const HOW_TO_REACH =
  'Run fm-webhooks with --inbox-host ADDRESS --inbox-port 5181, where ADDRESS is your machine’s address as ' +
  'FileMaker Server sees it, and let that port through the firewall. With npm start, set FM_INBOX_HOST and FM_INBOX_PORT.';

export const noInbox = (): FileMakerError =>
  new FileMakerError('receiver', {
    message: 'There is no inbox at an address that FileMaker Server can reach.',
    advice: HOW_TO_REACH,
  });

function notReached(entry: QueueEntry | undefined, waitedMs: number): FileMakerError {
  if (!entry) {
    return new FileMakerError('receiver', {
      message: `Nothing reached the inbox within ${formatMilliseconds(waitedMs)}, and FileMaker recorded no error.`,
      advice: `Its webhook processor may be stopped or busy (see fmodata.log), or a firewall may be in the way. ${HOW_TO_REACH}`,
    });
  }
  const words = { code: String(entry.errorCode), detail: entry.errorMessage };
  const message = 'FileMaker Server cannot reach the inbox.';
  return new FileMakerError('receiver', { message, advice: HOW_TO_REACH, ...words });
}

/** From just before the write to the delivery, so it includes the time that the write takes. */
async function timeOneDelivery(test: Experiment, webhook: Webhook): Promise<number> {
  const sentAt = Date.now();
  const record = await test.addRecord();
  const { queue, arrivals } = await test.poll(
    () => test.observe(webhook),
    (seen) => holds(seen.arrivals, record) || seen.queue.some(hasFailed),
  );
  const arrival = arrivals.find((each) => holds([each], record));
  if (!arrival) throw notReached(queue.find(hasFailed), test.waits.patienceMs);
  // Through a tunnel the inbox has another clock. The time at which the delivery was noticed is then the best there is.
  const now = Date.now();
  return (arrival.at >= sentAt && arrival.at <= now ? arrival.at : now) - sentAt;
}

/** Leaves `test.inbox` set only if a delivery arrived. */
export async function askAboutDelivery(test: Experiment): Promise<void> {
  const { run } = test;
  const samples: number[] = [];
  await run.ask('Does a new record reach the inbox?', async () => {
    if (!run.inbox) throw noInbox();
    test.inbox = new Arrivals(run.inbox, await run.inbox());
    await test.withWebhook(200, {}, async (webhook) => {
      while (samples.length < SAMPLES) samples.push(await timeOneDelivery(test, webhook));
    });
    return 'Yes';
  });
  if (samples.length === 0) test.inbox = undefined;

  await run.ask('How long from commit to delivery?', async () => {
    const usual = median(samples);
    if (usual === undefined) throw new Unsettled('Needs an inbox that the server reaches');
    test.timings.deliveryMs = usual;
    return samples.map(formatMilliseconds).join(', ');
  });
}
