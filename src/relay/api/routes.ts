// The relay's API. src/webhooks/relayed/client.ts is its other side.
import type { HttpBindings } from '@hono/node-server';
import { Hono, type Context } from 'hono';
import * as z from 'zod';
import { FileMakerError } from '../../filemaker/errors.ts';
import { errorText } from '../../node/error-text.ts';
import { readBody } from '../../node/read-body.ts';
import { historyQuerySchema, type RelayedWebhook } from '../../webhooks/relayed/api.ts';
import { relayedDefinitionSchema } from '../../webhooks/relayed/definition.ts';
import { formatCount } from '../../webhooks/text/format.ts';
import { readJob, sendJob, type RelayContext } from '../jobs/job.ts';
import { EventWriter } from '../read/events.ts';
import { Refused } from '../store/refused.ts';
import * as history from '../store/history.ts';
import { releaseRecords } from '../store/holds.ts';
import * as ledger from '../store/ledger.ts';
import { addEvents, retryNow } from '../store/outbox.ts';
import type { Session } from '../store/store.ts';
import { askForSweep, getWebhook, updateWebhook, type StoredWebhook } from '../store/webhooks.ts';
import type { Access } from './access.ts';
import { createRelayed, definitionProblems, deleteRelayed, rotateSecret, updateRelayed } from './manage.ts';
import { MirrorDesk, previewMirror } from './mirror-desk.ts';
import { describeRelay, describeWebhook } from './status.ts';

type Env = { Bindings: HttpBindings };
type Call = Context<Env>;

const BODY_BYTES = 2 ** 20;
const wholeNumber = z.coerce.number().int().nonnegative();

function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new Refused(
    400,
    parsed.error.issues
      .slice(0, 10)
      .map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '))
      .join(' '),
  );
}

async function bodyOf<T>({ env: { incoming } }: Call, schema: z.ZodType<T>): Promise<T> {
  const read =
    Number(incoming.headers['content-length']) > BODY_BYTES ? undefined : await readBody(incoming, BODY_BYTES);
  if (!read || read.truncated) throw new Refused(413, 'The request is larger than the limit of 1 MB.');
  try {
    return parse(schema, JSON.parse(read.body.toString() || '{}'));
  } catch (error) {
    throw error instanceof Refused ? error : new Refused(400, 'The request’s body is not valid JSON.');
  }
}

const keyOf = (call: Call): string => parse(relayedDefinitionSchema.shape.key, call.req.param('key'));

export function relayRoutes(relay: RelayContext, access: Access): Hono<Env> {
  const { store, wake } = relay;
  const app = new Hono<Env>().basePath('/relay');
  const describe = async (key: string): Promise<RelayedWebhook> => describeWebhook(store, await getWebhook(store, key));

  /** A transaction on the webhook that the path names, after which its jobs look at once. */
  const change = async <T>(call: Call, work: (session: Session, webhook: StoredWebhook) => Promise<T>): Promise<T> => {
    const { id } = await getWebhook(store, keyOf(call));
    const result = await store.write(async (session) => work(session, await getWebhook(session, id, 'lock')));
    wake(readJob(id));
    wake(sendJob(id));
    return result;
  };
  /** A POST that answers with the webhook as it is afterwards. */
  const action = (name: string, work: (call: Call) => Promise<void>): void =>
    void app.post(`/webhooks/:key/${name}`, async (call) => {
      await work(call);
      return call.json(await describe(keyOf(call)));
    });

  app.use(async (call, next) => {
    await access.admit(call.req.header('Authorization'));
    await next();
  });

  app.get('/status', async (call) => call.json(await describeRelay(relay)));
  app.post('/check', async (call) =>
    call.json({ problems: await definitionProblems(relay, await bodyOf(call, relayedDefinitionSchema)) }),
  );

  app.post('/webhooks', async (call) => {
    const definition = await bodyOf(call, relayedDefinitionSchema);
    await createRelayed(relay, definition);
    return call.json(await describe(definition.key), 201);
  });
  app.get('/webhooks/:key', async (call) => call.json(await describe(keyOf(call))));
  app.put('/webhooks/:key', async (call) => {
    const { definition, revision } = await bodyOf(
      call,
      z.strictObject({ definition: relayedDefinitionSchema, revision: z.int().optional() }),
    );
    if (definition.key !== keyOf(call)) throw new Refused(400, 'A webhook’s key cannot change.');
    await updateRelayed(relay, definition, revision);
    return call.json(await describe(definition.key));
  });
  app.delete('/webhooks/:key', async (call) => {
    await deleteRelayed(relay, keyOf(call), parse(wholeNumber, call.req.query('drop') ?? 0));
    return call.json({});
  });

  action('rotate-secret', (call) => rotateSecret(relay, keyOf(call)));
  action('pause', (call) => change(call, (session, { id }) => updateWebhook(session, id, { paused: 'user' })));
  action('resume', (call) =>
    change(call, async (session, { id }) => {
      await updateWebhook(session, id, { paused: null });
      await retryNow(session, id);
    }),
  );
  action('sweep', async (call) => {
    const { deep } = await bodyOf(call, z.strictObject({ deep: z.boolean().default(false) }));
    await change(call, (session, { id }) => askForSweep(session, id, { deep, schema: true }));
  });
  action('send-rows', async (call) => {
    const { rowIds } = await bodyOf(call, z.strictObject({ rowIds: z.array(z.int().positive()).max(50_000) }));
    await change(call, (session, { id }) => ledger.sendAgain(session, id, rowIds));
  });
  action('release', async (call) => {
    const { rowId } = await bodyOf(call, z.strictObject({ rowId: z.int().positive().optional() }));
    await change(call, (session, { id }) => releaseRecords(session, id, rowId));
  });
  action('deletions', async (call) => {
    const { decision, count } = await bodyOf(
      call,
      z.strictObject({ decision: z.enum(['send', 'keep']), count: z.int() }),
    );
    await change(call, async (session, { id, reading, sweepsAsked }) => {
      if (!reading.heldDeletions) throw new Refused(409, 'No deletions are held any more.');
      const held = await ledger.countLedger(session, id, 'unapproved');
      if (held > count)
        throw new Refused(409, `By now ${formatCount(held)} deletions are held. Look again before you decide.`);
      // They go only after another sweep, which takes out any record that has come back.
      await (decision === 'send'
        ? ledger.approveDeletions(session, id, sweepsAsked + 1)
        : ledger.discardDeletions(session, id));
      await askForSweep(session, id);
      await updateWebhook(session, id, { reading: JSON.stringify({ ...reading, heldDeletions: null }) });
    });
  });

  app.post('/webhooks/:key/test', async (call) => {
    const seq = await change(call, async (session, { id, definition, paused }) => {
      if (paused) throw new Refused(409, 'The webhook is paused. Resume it to send a test event.');
      await addEvents(session, id, [new EventWriter(relay.database.name, definition).test()]);
      return history.lastSeq(session, id);
    });
    return call.json({ seq });
  });
  app.post('/webhooks/:key/failed', async (call) => {
    const asked = await bodyOf(
      call,
      z.strictObject({ action: z.enum(['count', 'replay', 'dismiss']), since: z.int().default(0) }),
    );
    return call.json({
      count: await change(call, (session, { id }) => history.settleFailed(session, id, asked.action, asked.since)),
    });
  });
  app.get('/webhooks/:key/events', async (call) => {
    const { id } = await getWebhook(store, keyOf(call));
    return call.json(await history.listEvents(store, id, parse(historyQuerySchema, call.req.query())));
  });
  app.get('/webhooks/:key/events/:seq', async (call) => {
    const { id } = await getWebhook(store, keyOf(call));
    return call.json(await history.eventDetail(store, id, parse(wholeNumber, call.req.param('seq'))));
  });
  app.post('/webhooks/:key/events/:seq/replay', async (call) => {
    const seq = parse(wholeNumber, call.req.param('seq'));
    const { force } = await bodyOf(call, z.strictObject({ force: z.boolean().default(false) }));
    return call.json({ seq: await change(call, (session, { id }) => history.replayEvent(session, id, seq, force)) });
  });

  const mirrors = new MirrorDesk(relay);
  app.post('/mirror-columns', async (call) =>
    call.json(await previewMirror(relay, await bodyOf(call, relayedDefinitionSchema))),
  );
  app.get('/webhooks/:key/mirror', async (call) =>
    call.json(await mirrors.status(await getWebhook(store, keyOf(call)))),
  );
  action('verify', async (call) => mirrors.startVerifying(await getWebhook(store, keyOf(call))));
  action('mend', async (call) => mirrors.mend(await getWebhook(store, keyOf(call))));

  app.all('*', () => {
    throw new Refused(404, 'The relay has no such call.');
  });
  app.onError((error, call) => {
    const words =
      error instanceof FileMakerError
        ? `The relay could not ask FileMaker. ${error.message} ${error.advice}`
        : errorText(error);
    return call.json(
      { error: { code: 'relay-refused', message: words.trim() } },
      error instanceof Refused ? error.status : 503,
    );
  });
  return app;
}
