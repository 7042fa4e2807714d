import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import { parseJson } from '../../filemaker/json.ts';
import { errorInReply } from '../../filemaker/reply.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { invokeWebhook } from '../send/invoke.ts';
import { reread } from '../edit/manage.ts';
import { toQueryHeaders } from '../definition/options.ts';
import type { Definition } from '../inbox/temporary.ts';
import { invokeIntoInbox, type InboxResult, type InboxReader } from '../inbox/test-in-inbox.ts';
import { Unsettled, type Run } from './run.ts';
import { errorOf, type Sample } from './steps.ts';
import { storedField } from './unknowns-queries.ts';

/** The highest that fits 32 bits with a sign. */
export const UNLIKELY_ROW_ID = 2_147_483_647;

const hasRecords = ({ deliveries }: InboxResult): boolean => deliveries.some(({ body }) => body.includes('"ROWID"'));

/** Throws if the Invoke failed, or if its records are still queued. */
function requireFinished(caught: InboxResult): InboxResult {
  const error = errorOf(caught.report);
  if (error) throw error;
  if (caught.report.outcome === 'queued') throw new Unsettled('The server did not send its queue in time');
  return caught;
}

const INVOKE_REPLIES = { empty: 'Nothing', result: 'The webhook’s id', payload: 'The payload' };

function classifyInvokeReply(text: string): keyof typeof INVOKE_REPLIES | undefined {
  if (text.trim() === '') return 'empty';
  const keys = Object.keys(parseJson(text) ?? {}).map((key) => key.toLowerCase());
  if (keys.includes('webhookresult')) return 'result';
  return keys.includes('value') ? 'payload' : undefined;
}

/** `own` is a temporary webhook whose receiver works. */
export async function askForInvokeReply(run: Run, own: Webhook, rowIds: number[]): Promise<string> {
  const { id } = await reread(run.database, own);
  const reply = await run.database.webhooks.raw('POST', `Invoke(${id})`, { rowIDs: rowIds });
  const error = errorInReply(reply);
  if (error) throw error;
  const kind = classifyInvokeReply(reply.text);
  if (!kind) return 'Something else';
  run.quirks.invokeReply = kind;
  return INVOKE_REPLIES[kind];
}

export async function askAboutDelivery(run: Run, { table, rowIds }: Sample): Promise<void> {
  const { database, temporaries } = run;
  const needRecord = (): void => {
    if (rowIds.length === 0) throw new Unsettled('Needs a table with a record');
  };

  await run.ask('Does Invoke deliver at once?', async () => {
    needRecord();
    const report = await invokeWebhook(database, await temporaries.add({ table }), rowIds, { patienceMs: 0 });
    if (report.outcome === 'queued') return 'No, it queues the records';
    if (report.outcome === 'delivered')
      throw new Unsettled('It neither reported the .invalid host nor queued anything');
    if (report.error.kind === 'receiver') return 'Yes, and it reports a failure itself';
    throw report.error;
  });

  let reached: { read: InboxReader; url: string } | undefined;
  const inbox = (): NonNullable<typeof reached> => {
    needRecord();
    if (!reached) throw new Unsettled('Needs an inbox that the server reaches');
    return reached;
  };
  const send = async (definition: Partial<Definition>, ids = rowIds, to = inbox()): Promise<InboxResult> =>
    invokeIntoInbox(database, await temporaries.add({ table, ...definition }, to.url), ids, to.read);

  await run.ask('Does the server reach the inbox?', async () => {
    needRecord();
    if (!run.inbox) throw new Unsettled('There is no inbox at an address that it could reach');
    const { url, reply } = await run.inbox();
    if (reply.status >= 300 || reply.delayMs > 0) throw new Unsettled('The inbox is set to fail or to answer late');
    const caught = await send({}, rowIds, { read: run.inbox, url });
    if (hasKind(errorOf(caught.report), 'receiver')) return 'No';
    if (!hasRecords(requireFinished(caught))) return 'No';
    reached = { read: run.inbox, url };
    return 'Yes';
  });

  await run.ask('What does Invoke answer?', async () =>
    askForInvokeReply(run, await temporaries.add({ table }, inbox().url), rowIds),
  );

  await run.ask('Does Invoke apply the filter?', async () => {
    inbox();
    const field = await storedField(run, table, 'number', 'text');
    const filter = `${field} eq null and ${field} ne null`;
    const matching = await database.records.rowIds(table, { filter, top: 1 }).catch((error: unknown) => {
      if (isRefusal(error)) return undefined;
      throw error;
    });
    if (matching?.length !== 0) throw new Unsettled('Found no filter that matches nothing');
    return hasRecords(requireFinished(await send({ filter }))) ? 'No' : 'Yes';
  });

  await run.ask('What does Invoke do with an unknown row id?', async () => {
    inbox();
    if (await database.records.get(table, UNLIKELY_ROW_ID, 'ROWID')) throw new Unsettled('Found no unused row id');
    const caught = await send({}, [UNLIKELY_ROW_ID]);
    const error = errorOf(caught.report);
    if (caught.report.outcome === 'queued' && error) return 'Queues it, and the queue sticks';
    if (hasKind(error, 'no-record') || isRefusal(error)) return 'Refuses the call';
    const isSent = requireFinished(caught).deliveries.some(({ body }) => body.includes(String(UNLIKELY_ROW_ID)));
    return isSent ? 'Sends it' : 'Skips it';
  });

  await run.ask('Do queryHeaders shape the payload?', async () => {
    const queryHeaders = toQueryHeaders({ fieldIds: true, numbersAsText: true });
    const caught = await send({ queryHeaders }).catch((error: unknown) => {
      if (isRefusal(error)) return undefined;
      throw error;
    });
    if (!caught) return 'No, Add refuses them';
    if (!hasRecords(requireFinished(caught))) throw new Unsettled('Nothing arrived');
    return caught.deliveries.some(({ body }) => /#FMTID:|"ROWID"\s*:\s*"/.test(body)) ? 'Yes' : 'No';
  });

  await run.ask('How is a receiver’s 404 recorded?', async () => {
    // Without its secret path the inbox answers 404, so its settings stay as the user has them.
    const own = await temporaries.add({ table }, new URL(inbox().url).origin);
    const report = await invokeWebhook(database, own, rowIds, { patienceMs: 15_000 });
    if (report.outcome === 'delivered') return 'Not at all: it counts as delivered';
    const error = errorOf(report);
    if (!error) throw new Unsettled('The server did not send its queue in time');
    if (report.outcome === 'unknown') throw error;
    if (/^-?\d{1,6}$/.test(error.code ?? '')) return `As error ${error.code}`;
    throw new FileMakerError('bad-reply', { detail: error.detail });
  });
}
