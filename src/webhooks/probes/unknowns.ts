import { errorInReply } from '../../filemaker/reply.ts';
import { hasKind, isRefusal } from '../../filemaker/errors.ts';
import { parseJson } from '../../filemaker/json.ts';
import { addBody, type Webhook } from '../../filemaker/webhook.ts';
import { headerOf } from '../definition/identity.ts';
import { payloadOptions, toQueryHeaders } from '../definition/options.ts';
import { askAboutDelivery } from './unknowns-delivery.ts';
import { askAboutQueries } from './unknowns-queries.ts';
import { runProbe, type Bench, type ProbeResult, type Run } from './run.ts';
import { chooseTable, create } from './steps.ts';

async function topKeys(run: Run, endpoint: string): Promise<string[]> {
  const reply = await run.database.webhooks.raw('GET', endpoint);
  const error = errorInReply(reply);
  if (error) throw error;
  return Object.keys(parseJson(reply.text) ?? {});
}

/** `own` is a temporary webhook of this run. */
export async function askAboutSpelling(run: Run, own: Webhook): Promise<void> {
  const { database, quirks } = run;
  await run.ask('How are replies spelt?', async () => {
    const keys = await topKeys(run, 'GetAll');
    quirks.spelling = keys.includes('WebHook') ? 'older' : 'newer';
    return quirks.spelling === 'older' ? 'The older way: webHookID' : 'The newer way: webhookID';
  });
  await run.ask('How does Get return a webhook?', async () => {
    quirks.getReply = (await topKeys(run, `Get(${own.id})`)).includes('tableName') ? 'flat' : 'wrapped';
    return quirks.getReply === 'flat' ? 'Flat' : 'Wrapped in “webhook”';
  });
  await run.ask('Is there one list with and without .fmp12?', async () => {
    try {
      quirks.separateWebhookLists = (await database.webhooks.get({ id: own.id, alt: true })).url !== own.url;
    } catch (error) {
      if (hasKind(error, 'closed', 'privilege') || isRefusal(error)) return 'Only one spelling is accepted';
      if (!hasKind(error, 'no-webhook')) throw error;
      quirks.separateWebhookLists = true;
    }
    return quirks.separateWebhookLists ? 'No, two lists' : 'Yes';
  });
}

async function askAboutOptions(run: Run, table: string): Promise<void> {
  const { database, temporaries } = run;
  const options = {
    maxFailedAttempts: { value: 3, shows: (stored: Webhook) => stored.maxFailedAttempts === 3 },
    queryHeaders: {
      value: toQueryHeaders({ fieldIds: false, numbersAsText: true }),
      shows: (stored: Webhook) => payloadOptions(stored).numbersAsText,
    },
    endpointHeaders: {
      value: { 'X-Probe': 'yes' },
      shows: (stored: Webhook) => headerOf(stored.headers, 'X-Probe') === 'yes',
    },
  };
  for (const [key, { value, shows }] of Object.entries(options)) {
    await run.ask(`Does ${key} come back?`, async () => {
      const spec = temporaries.spec({ table });
      // Should endpointHeaders replace headers, the webhook must still be marked as temporary.
      const given = key === 'endpointHeaders' && typeof value === 'object' ? { ...spec.headers, ...value } : value;
      const refusal = errorInReply(await database.webhooks.raw('POST', 'Add', { ...addBody(spec), [key]: given }));
      if (isRefusal(refusal)) return 'No, Add refuses it';
      if (refusal) throw refusal;
      return (await temporaries.list()).some((stored) => stored.url === spec.url && shows(stored)) ? 'Yes' : 'No';
    });
  }
}

/** Tests the points that Claris's guide leaves open and that need no change to a record. */
export function checkUnknowns(bench: Bench, table?: string): Promise<ProbeResult> {
  return runProbe(bench, async (run) => {
    const sample = await chooseTable(run, table);
    await askAboutSpelling(run, await create(run, sample.table));
    await askAboutOptions(run, sample.table);
    await askAboutDelivery(run, sample);
    await askAboutQueries(run, sample);
    return {};
  });
}
