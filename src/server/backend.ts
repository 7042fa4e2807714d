import type { IncomingMessage, ServerResponse } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { isLoopback } from '../node/loopback.ts';
import { refuseForeignCaller, refuseForeignHost } from './guards.ts';
import { type InboxOptions, startInbox } from './inbox.ts';
import { localRoutes, type OfferedSandbox } from './local-routes.ts';
import { isForProxy } from './odata-path.ts';
import { createProxy, type ProxyOptions } from './proxy.ts';
import { sendRefusal } from './refusal.ts';
import { dataHeaders } from './security-headers.ts';

/** Node's 16 KB is too little for a `$select` on a table with a thousand fields. */
export const maxHeaderSize = 128 * 1024;

export interface BackendOptions extends ProxyOptions {
  /** The address that the app listens on. */
  host: string;
  sandbox?: OfferedSandbox;
  inbox?: InboxOptions;
  /** Answers the calls under `/relay/`. */
  relay?: { database: string; handle(request: IncomingMessage, response: ServerResponse): void };
}

export interface Backend {
  inboxUrl: string;
  /** Connect-style middleware: `next` serves the app's files. */
  handle(request: IncomingMessage, response: ServerResponse, next: () => void): void;
  close(): Promise<void>;
}

/** Everything behind the page that Vite and the command share: guards, proxy, config and inbox. */
export async function startBackend(options: BackendOptions): Promise<Backend> {
  const { host, server, sandbox, relay } = options;
  if (server === undefined && !isLoopback(host)) {
    throw new Error(`Listening on ${host} needs a fixed server (FM_SERVER), or anyone could relay through the proxy.`);
  }
  const inbox = await startInbox(options.inbox);
  const proxy = createProxy(options, sandbox && new URL(sandbox.url).host);
  const local = getRequestListener(localRoutes({ server, sandbox, inbox, relay }).fetch, {
    overrideGlobalObjects: false,
  });

  return {
    inboxUrl: inbox.read(0).url,
    handle(request, response, next) {
      const url = request.url ?? '';
      const isCall = isForProxy(url) || /^\/(?:local|relay)\//.test(url);
      const refusal = refuseForeignHost(request, host) ?? (isCall ? refuseForeignCaller(request) : undefined);
      if (refusal) sendRefusal(response, refusal);
      else if (isForProxy(url)) proxy.handle(request, response);
      else if (relay && url.startsWith('/relay/')) {
        for (const [name, value] of Object.entries(dataHeaders)) response.setHeader(name, value);
        relay.handle(request, response);
      } else if (isCall || /^\/config\.json(?:\?|$)/.test(url)) void local(request, response);
      else next();
    },
    close: () => inbox.close(),
  };
}
