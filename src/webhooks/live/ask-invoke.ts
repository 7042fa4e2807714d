import { hasKind } from '../../filemaker/errors.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { reread } from '../edit/manage.ts';
import { UNKNOWN } from '../probes/findings.ts';
import { isFeatureRefused, Unsettled } from '../probes/run.ts';
import { askForInvokeReply, UNLIKELY_ROW_ID } from '../probes/unknowns-delivery.ts';
import { invokeWebhook } from '../send/invoke.ts';
import { holds, isRecord, type Experiment, type TestRecord } from './experiment.ts';

/** Against a receiver that fails, the one kind of Invoke reports the failure, and the other leaves an entry behind. */
async function askWhenItSends(test: Experiment, webhook: Webhook, { rowId }: TestRecord): Promise<string> {
  const { database, quirks, signal } = test.run;
  const report = await invokeWebhook(database, webhook, [rowId], { patienceMs: 0, signal });
  const { queue, arrivals } = await test.observeAfterQuiet(webhook);
  if ('error' in report) {
    const triedReceiver = report.outcome === 'failed' && (report.error.kind === 'receiver' || arrivals.length > 0);
    if (!triedReceiver) throw report.error;
    quirks.invoke = 'at-once';
    return 'Yes, and it reports a failure itself';
  }
  if (!queue.some(({ rowIds }) => rowIds.includes(rowId)))
    throw new Unsettled('It neither reported the failure nor queued anything');
  quirks.invoke = 'queued';
  return 'No, it queues the records';
}

export async function askAboutInvoke(test: Experiment): Promise<void> {
  const { run } = test;
  const { database } = run;
  const invoke = async (webhook: Webhook, rowIds: number[]): Promise<void> =>
    database.webhooks.invoke(await reread(database, webhook), rowIds);

  await run.ask('Does Invoke deliver at once?', async () => {
    const record = await test.addRecord();
    return test.withWebhook(test.failingAnswer(), {}, (webhook) => askWhenItSends(test, webhook, record));
  });

  await run.ask('What does Invoke answer?', async () => {
    test.requireInbox();
    const { rowId } = await test.addRecord();
    return test.withWebhook(200, {}, (webhook) => askForInvokeReply(run, webhook, [rowId]));
  });

  await run.ask('Does Invoke apply the filter?', async () => {
    test.requireInbox();
    const [outside, inside] = [await test.addRecord(-1), await test.addRecord()];
    const sent = await test.deliveriesOf((webhook) => invoke(webhook, [outside.rowId, inside.rowId]), {
      filter: '"Amount" gt 0',
    });
    if (!holds(sent, inside)) throw new Unsettled('Not even the record that matches arrived');
    return run.settle('invokeAppliesFilter', !holds(sent, outside));
  });

  await run.ask('What does Invoke do with an unknown row id?', async () => {
    test.requireInbox();
    const known = await test.addRecord();
    let isRefused = false;
    const sent = await test.deliveriesOf((webhook) =>
      invoke(webhook, [known.rowId, UNLIKELY_ROW_ID]).catch((error: unknown) => {
        // A refusal says something about the row id only on a server that has taken an Invoke without one.
        const invokeWorks = run.quirks.invokeReply !== UNKNOWN || run.quirks.invokeAppliesFilter !== UNKNOWN;
        isRefused = invokeWorks && (hasKind(error, 'no-record') || isFeatureRefused(error));
        if (!isRefused) throw error;
      }),
    );
    const records = sent.flatMap((arrival) => arrival.records ?? []);
    if (isRefused && records.length === 0) run.quirks.invokeUnknownRows = 'refused';
    else if (!isRefused && records.length > 0 && records.every((record) => isRecord(record, known)))
      run.quirks.invokeUnknownRows = 'skipped';
    else throw new Unsettled('It neither refuses the whole call nor sends just the other records');
    return isRefused ? 'Refuses the whole call' : 'Skips it, and sends the others';
  });
}
