import * as z from 'zod';
import { FileMakerError, inputError } from '../../../filemaker/errors.ts';
import type { WebhookList } from '../../../filemaker/webhook.ts';
import type { LiveResult } from '../../../webhooks/live/live-test.ts';
import { explainFindings, hasFindings } from '../../../webhooks/live/meanings.ts';
import { planLines, planLiveTest } from '../../../webhooks/live/plan.ts';
import type { Bench } from '../../../webhooks/probes/run.ts';
import { webhooksQuery } from '../../data/queries.ts';
import { queryClient } from '../../data/query-client.ts';
import type { Session } from '../../data/session.ts';
import { refuseSecondRun, startLiveRun } from './live-run.ts';

const optionsSchema = z.strictObject({ yes: z.boolean().optional() }).nullish();

export async function runLiveInConsole(session: Session, bench: Bench, given: unknown): Promise<LiveResult> {
  const { database } = bench;
  const options = optionsSchema.safeParse(given);
  if (!options.success) throw inputError('liveTest takes a database, and { yes: true } if it is not to ask first.');
  refuseSecondRun(database);
  const plan = await planLiveTest(bench);
  const text = ['The live test will:', ...planLines(plan)].join('\n');
  console.info(text);
  if (!options.data?.yes && !confirm(`${text}\n\nRun it?`)) {
    throw new FileMakerError('cancelled', {
      message: 'Nothing was changed. Pass { yes: true } to run it without asking.',
    });
  }
  const result = await startLiveRun(session, database, plan);
  const list = queryClient.getQueryData<WebhookList>(webhooksQuery(database).queryKey);
  if (hasFindings(result)) console.table(explainFindings(result, list?.webhooks));
  return result;
}
