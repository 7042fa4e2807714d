import { FileMakerError, isRefusal } from '../../filemaker/errors.ts';
import { errorInReply } from '../../filemaker/reply.ts';
import { addBody } from '../../filemaker/webhook.ts';
import { isProcessorActive } from '../health/health.ts';
import { nameOf, randomHex } from '../definition/identity.ts';
import { isSameWebhook, listWebhooks, reread } from '../edit/manage.ts';
import { queueDepth } from '../health/queue.ts';
import { counted } from '../text/format.ts';
import { runProbe, Unsettled, type Bench, type ProbeResult } from './run.ts';
import { create, findTable, invoke, remove } from './steps.ts';

interface Overview {
  tables: number;
  webhooks: number;
  pendingOperations: number;
  version: string | undefined;
}

/** Only reads. */
export function quickTest(bench: Bench): Promise<ProbeResult & Partial<Overview>> {
  const { schema, webhooks: api } = bench.database;
  return runProbe(bench, async (run) => {
    // Drop the cached schema, so that the server is really asked.
    schema.forget();
    const tables = await run.step(
      'List the tables',
      () => schema.tableNames(),
      ({ length }) => counted(length, 'table'),
    );
    await run.ask('Read the metadata', async () => {
      if (tables[0] === undefined) throw new Unsettled('This account sees no table');
      await schema.table(tables[0]);
      const version = /^\d+(?:\.\d+)*/.exec(schema.version ?? '')?.[0];
      return version ? `Version ${version}` : 'It states no version';
    });
    const { status, webhooks } = await run.step(
      'List the webhooks',
      () => api.list(),
      (list) =>
        `${counted(list.webhooks.length, 'webhook')}, ${counted(queueDepth(list.webhooks), 'pending operation')}`,
    );
    await run.ask('Check the webhook processor', async () => {
      if (status === undefined) throw new Unsettled('The server states no status');
      if (isProcessorActive(status)) return 'Active';
      throw new FileMakerError('server', {
        message: `The webhook processor is ${status}, not ACTIVE.`,
        advice: 'Deliveries may be held up for every webhook. See fmodata.log on the server.',
      });
    });
    return {
      tables: tables.length,
      webhooks: webhooks.length,
      pendingOperations: queueDepth(webhooks),
      version: schema.version,
    };
  });
}

export function fullIntegrationTest(bench: Bench, table: string): Promise<ProbeResult & { webhookId?: number }> {
  const { database } = bench;
  return runProbe(bench, async (run) => {
    const own = await create(run, table);
    const findInList = async (): Promise<void> => {
      if ((await listWebhooks(database)).some((webhook) => isSameWebhook(webhook, own))) return;
      throw new FileMakerError('bad-reply', { message: 'The new webhook is not in the list.', advice: '' });
    };
    await run.step('List', findInList, () => 'It is in the list');
    await run.step(
      'Get',
      () => reread(database, own),
      () => 'It is as it was sent',
    );
    await remove(run, own);
    return { webhookId: own.id };
  });
}

/** What `testCreateWebhook`, `testInvokeWebhook` and `testDeleteWebhook` do, in one go. */
export function roundTrip(bench: Bench, table: string): Promise<ProbeResult> {
  return runProbe(bench, async (run) => {
    const own = await create(run, table, { toInbox: true });
    await invoke(run, own);
    await remove(run, own);
    return {};
  });
}

interface NameSupport {
  /** The server keeps a `name` that Add is given. */
  nameSupported: boolean;
  /** The server keeps the header that this app names webhooks by. */
  headerNameSupported: boolean;
}

export function testWebhookNameSupport(bench: Bench, wanted: string): Promise<ProbeResult & Partial<NameSupport>> {
  const { database } = bench;
  return runProbe(bench, async (run) => {
    const plain = await create(run, wanted);
    const headerNameSupported = await run.step(
      'A name in a header',
      async () => nameOf(await reread(database, plain)) !== undefined,
      (kept) => (kept ? 'Kept' : 'Dropped'),
    );
    const tryName = async (): Promise<'Kept' | 'Accepted, and dropped' | 'Refused'> => {
      const name = `probe-${randomHex(4)}`;
      const spec = run.temporaries.spec({ table: await findTable(database, wanted) });
      const refusal = errorInReply(await database.webhooks.raw('POST', 'Add', { ...addBody(spec), name }));
      if (refusal && !isRefusal(refusal)) throw refusal;
      if (refusal) return 'Refused';
      const list = await database.webhooks.raw('GET', 'GetAll');
      const error = errorInReply(list);
      if (error) throw error;
      return list.text.includes(name) ? 'Kept' : 'Accepted, and dropped';
    };
    const answer = await run.step('A name in Add', tryName, String);
    return { nameSupported: answer === 'Kept', headerNameSupported };
  });
}
