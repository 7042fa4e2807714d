// The doorbell's port. It takes rings, and serves nothing else.
import { createHash, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import * as z from 'zod';
import { parseJson } from '../../filemaker/json.ts';
import { readBody } from '../../node/read-body.ts';
import { SECRET_HEADER } from '../../webhooks/definition/secrets.ts';
import { readJob, type RelayContext } from '../jobs/job.ts';
import { saveDoorbell } from '../store/doorbells.ts';
import { addRung } from '../store/rung.ts';
import { askForSweep, lockWebhooksOfTable } from '../store/webhooks.ts';

const RING_BYTES = 4 * 2 ** 20;

export function ringPath(table: string): string {
  return `/ring/${Buffer.from(table).toString('base64url')}`;
}

interface Ring {
  rowIds: number[];
  /** Something changed that the row ids do not tell. */
  sweep: boolean;
  schema: boolean;
  tooLarge?: boolean;
}

const payloadSchema = z.object({
  '@odata.context': z.string().catch(''),
  '@context': z.string().catch(''),
  value: z.array(z.object({ ROWID: z.coerce.number().int().positive().catch(0) }).catch({ ROWID: 0 })),
});

function readRing(text: string): Ring {
  const payload = payloadSchema.safeParse(parseJson(text)).data;
  if (!payload) return { rowIds: [], sweep: true, schema: false };
  const rowIds = payload.value.map(({ ROWID }) => ROWID).filter(Boolean);
  const schema = (payload['@odata.context'] + payload['@context']).includes('#FileMaker_Tables');
  return { rowIds, sweep: rowIds.length === 0 || rowIds.length < payload.value.length, schema };
}

async function keep({ store, wake }: RelayContext, table: string, ring: Ring): Promise<void> {
  const webhookIds = await store.write(
    async (session) => {
      const ids = await lockWebhooksOfTable(session, table);
      for (const id of ids) {
        await addRung(session, id, ring.rowIds);
        if (ring.sweep) await askForSweep(session, id, { schema: ring.schema });
      }
      if (ids.length > 0) await saveDoorbell(session, table, ring.tooLarge ? { blocked: 1 } : { rang_at: Date.now() });
      return ids;
    },
    { durable: false },
  );
  for (const id of webhookIds) wake(readJob(id));
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

export function doorbellServer(context: RelayContext): Server {
  const secret = digestOf(context.store.doorbellSecret);

  async function statusFor(request: IncomingMessage): Promise<number> {
    // A web server in front may leave its own prefix on the path.
    const encoded = /\/ring\/([\w-]{1,600})$/.exec(request.url ?? '')?.[1];
    if (encoded === undefined || request.method !== 'POST') return 404;
    if (!timingSafeEqual(digestOf(String(request.headers[SECRET_HEADER.toLowerCase()])), secret)) return 401;
    if (context.store.trouble) return 503;
    const table = Buffer.from(encoded, 'base64url').toString().replaceAll('\0', '');
    const read =
      Number(request.headers['content-length']) > RING_BYTES ? undefined : await readBody(request, RING_BYTES);
    if (read && !read.truncated) return keep(context, table, readRing(read.body.toString())).then(() => 200);
    await keep(context, table, { rowIds: [], sweep: true, schema: false, tooLarge: true });
    return 413;
  }

  const server = createServer({ headersTimeout: 10_000, requestTimeout: 30_000 }, (request, response) => {
    void statusFor(request)
      .catch(() => 503)
      .then((status) => response.writeHead(status, { 'Content-Length': 0 }).end());
  });
  server.maxConnections = 256;
  return server;
}
