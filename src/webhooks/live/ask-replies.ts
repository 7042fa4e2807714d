// How the server words its replies. None of this bears on a delivery, but the sandbox needs it to play this server.
import { parseJson, repairJson } from '../../filemaker/json.ts';
import { errorInReply } from '../../filemaker/reply.ts';
import type { Feature } from '../probes/findings.ts';
import { isFeatureRefused, Unsettled } from '../probes/run.ts';
import { askAboutQueries } from '../probes/unknowns-queries.ts';
import { askAboutSpelling } from '../probes/unknowns.ts';
import type { Experiment } from './experiment.ts';

export async function askAboutReplies(test: Experiment): Promise<void> {
  const { run, table } = test;
  const { schema } = run.database;

  await run.ask('Which version does it state?', async () => {
    run.quirks.metadataIds = await schema.table(table.name).then((found) => {
      if (!found) throw new Unsettled('The metadata lacks the scratch table');
      return found.id !== undefined;
    });
    const version = /^\d{1,4}(?:\.\d{1,4}){1,2}/.exec(schema.version ?? '')?.[0];
    if (!version) throw new Unsettled('It states none');
    return (run.quirks.version = version);
  });

  await test.withWebhook(200, {}, (webhook) => askAboutSpelling(run, webhook));

  await run.ask('How does an error come?', async () => {
    const reply = await table.readRaw('?$select=%22Missing%22&$top=1');
    const error = errorInReply(reply);
    if (error && !isFeatureRefused(error)) throw error;
    if (error?.code === undefined) throw new Unsettled('A query for a missing field gave no error code');
    run.quirks.errorsIn200 = reply.status === 200;
    run.quirks.xmlErrors = parseJson(reply.text) === undefined;
    return `As ${run.quirks.xmlErrors ? 'XML' : 'JSON'}, with status ${reply.status}`;
  });

  const { rowId } = await test.addRecord(0.5);
  await run.ask('Is a number below 1 valid JSON?', async () => {
    const reply = await table.readRaw(`(ROWID=${rowId})?$select=%22Amount%22`);
    const error = errorInReply(reply);
    if (error) throw error;
    if (/"@(?:odata\.)?context"/.test(reply.text)) run.quirks.odataPrefix = reply.text.includes('"@odata.context"');
    run.quirks.invalidJson = repairJson(reply.text) !== reply.text;
    return run.quirks.invalidJson ? 'No' : 'Yes';
  });

  const reads: [question: string, feature: Feature, suffix: string][] = [
    ['Does /$count work?', 'countPath', '/$count'],
    ['Can a query hold %3A?', 'encodedColon', '?$select=ROWID&$top=1&$filter=%22Label%22%20eq%20%27%3A%27'],
  ];
  for (const [question, feature, suffix] of reads) {
    await run.ask(question, async () => {
      const error = errorInReply(await table.readRaw(suffix));
      if (error && !isFeatureRefused(error)) throw error;
      return run.settle(feature, !error);
    });
  }
  await askAboutQueries(run, { table: table.name, rowIds: [rowId] });
}
