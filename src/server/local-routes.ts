import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type * as z from 'zod';
import { type Config, inboxReplySchema, type Simulation, simulationSchema } from '../webhooks/server-api/local-api.ts';
import { isFromThisMachine } from './guards.ts';
import type { Inbox } from './inbox.ts';
import { readBody } from '../node/read-body.ts';
import { dataHeaders } from './security-headers.ts';

type Env = { Bindings: HttpBindings };

/** What the local server needs of a running sandbox. */
export interface OfferedSandbox {
  url: string;
  accounts: NonNullable<Config['sandbox']>['accounts'];
  simulate(simulation: Simulation): { rowId: number };
}

interface Services {
  server: string | undefined;
  sandbox: OfferedSandbox | undefined;
  inbox: Inbox;
  relay: { database: string } | undefined;
}

async function parseBody<T>(context: Context<Env>, schema: z.ZodType<T>): Promise<T> {
  const { body, truncated } = await readBody(context.env.incoming, 64 * 1024);
  if (truncated) throw new HTTPException(413, { message: 'The request is larger than the limit of 64 KB.' });
  const parsed = schema.safeParse(JSON.parse(body.toString()));
  if (parsed.success) return parsed.data;
  throw new Error(parsed.error.issues.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}`).join('; '));
}

export function localRoutes({ server, sandbox, inbox, relay }: Services): Hono<Env> {
  const app = new Hono<Env>();

  app.use(async (context, next) => {
    for (const [name, value] of Object.entries(dataHeaders)) context.header(name, value);
    await next();
  });

  app.get('/config.json', (context) =>
    context.json({
      serverFixed: server !== undefined,
      server: server ?? null,
      sandbox: sandbox ? { server: new URL(sandbox.url).host, accounts: sandbox.accounts } : null,
      inbox: isFromThisMachine(context.env.incoming),
      ...(relay && { relay: { database: relay.database } }),
    } satisfies Config),
  );

  app.post('/local/sandbox/simulate', async (context) => {
    if (!sandbox) throw new HTTPException(404, { message: 'No sandbox is running.' });
    return context.json(sandbox.simulate(await parseBody(context, simulationSchema)));
  });

  // Deliveries hold record data and need no FileMaker login, so only this machine may read them.
  app.use('/local/inbox/*', async (context, next) => {
    if (!isFromThisMachine(context.env.incoming)) {
      throw new HTTPException(403, { message: 'The inbox opens only at localhost, on the machine that runs it.' });
    }
    await next();
  });
  app.get('/local/inbox', (context) => {
    const after = context.req.query('after') ?? '0';
    if (!/^\d+$/.test(after)) throw new Error('after: expected the id of a delivery');
    return context.json(inbox.read(Number(after)));
  });
  app.put('/local/inbox/reply', async (context) => {
    const reply = await parseBody(context, inboxReplySchema);
    inbox.setReply(reply);
    return context.json(reply);
  });
  app.delete('/local/inbox/deliveries', (context) => {
    inbox.clear();
    return context.body(null, 204);
  });

  app.all('/relay/*', () => {
    throw new HTTPException(404, { message: 'This is the app without the relay. Start it with fm-webhooks relay.' });
  });
  app.all('*', () => {
    throw new HTTPException(404, { message: 'The local server has no such call.' });
  });
  app.onError((error, context) =>
    context.json(
      { error: { code: 'local-refused', message: error.message } },
      error instanceof HTTPException ? error.status : 400,
    ),
  );
  return app;
}
