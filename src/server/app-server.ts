import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { type BackendOptions, maxHeaderSize, startBackend } from './backend.ts';
import { httpOrigin, isEveryAddress, listen, stop } from '../node/listen.ts';
import { pageHeaders } from './security-headers.ts';

export interface AppServerOptions extends BackendOptions {
  /** The folder with the built app. */
  webRoot: string;
  port: number;
}

export interface AppServer {
  url: string;
  inboxUrl: string;
  close(): Promise<void>;
}

function staticFiles(root: string): Hono {
  return new Hono()
    .use(async (context, next) => {
      await next();
      for (const [name, value] of Object.entries(pageHeaders)) context.header(name, value);
      const hashed = context.res.ok && context.req.path.startsWith('/assets/');
      context.header('Cache-Control', hashed ? 'public, max-age=31536000, immutable' : 'no-store');
    })
    .use(serveStatic({ root }));
}

/** Serves the built app with its proxy and inbox. */
export async function startAppServer(options: AppServerOptions): Promise<AppServer> {
  const { webRoot, host } = options;
  if (!existsSync(join(webRoot, 'index.html'))) throw new Error(`${webRoot} holds no built app. Run "npm run build".`);
  const files = getRequestListener(staticFiles(webRoot).fetch, { overrideGlobalObjects: false });
  const backend = await startBackend(options);
  const server = createServer({ maxHeaderSize }, (request, response) =>
    backend.handle(request, response, () => void files(request, response)),
  );
  const port = await listen(server, host, options.port).catch(async (error: unknown) => {
    await backend.close();
    throw error;
  });
  return {
    url: `${httpOrigin(isEveryAddress(host) ? '127.0.0.1' : host, port)}/`,
    inboxUrl: backend.inboxUrl,
    async close() {
      await Promise.all([stop(server), backend.close()]);
    },
  };
}
