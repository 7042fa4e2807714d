// What `serve` and `relay` share: the flags for serving the app, and serving it.
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { isLoopback } from '../node/loopback.ts';
import type { AppServer, AppServerOptions } from '../server/app-server.ts';
import { parseHost } from '../server/settings.ts';
import { inboxHostOption, inboxPortOption, parsedOption, portOption } from './options.ts';

interface AppFlags {
  server?: unknown;
  port: number;
  host: string;
  ca?: string;
  inboxHost?: string;
  inboxPort?: number;
}

// The package's root is two folders up from both src/cli and dist/cli.
const webRoot = fileURLToPath(new URL('../../dist/web', import.meta.url));

export function addAppOptions(command: Command): Command {
  return command
    .addOption(portOption(5180))
    .addOption(parsedOption('--host <address>', 'the address to listen on', parseHost).default('127.0.0.1'))
    .addOption(inboxHostOption())
    .addOption(inboxPortOption());
}

export function checkAppOptions(command: Command): void {
  const { server, host } = command.opts<AppFlags>();
  if (!server && !isLoopback(host))
    command.error(`--host ${host} needs --server, or anyone on the network could relay through the proxy.`);
}

/** `prepare` gets the inbox's address, and runs before the app's own is printed. */
export async function serveApp(
  command: Command,
  behind: Pick<AppServerOptions, 'server' | 'sandbox' | 'relay'>,
  prepare?: (inboxUrl: string) => Promise<void>,
): Promise<AppServer> {
  const { port, host, ca, inboxHost, inboxPort } = command.opts<AppFlags>();
  const { startAppServer } = await import('../server/app-server.ts');
  const app = await startAppServer({ webRoot, host, port, ca, inbox: { host: inboxHost, port: inboxPort }, ...behind });
  await prepare?.(app.inboxUrl).catch(async (error: unknown) => {
    await app.close();
    throw error;
  });
  console.log(`FileMaker Webhook Manager: ${app.url}`);
  console.log(behind.sandbox ? `Sandbox: ${behind.sandbox.url}` : `FileMaker Server: https://${behind.server}`);
  if (!isLoopback(host))
    console.warn(`Listening on ${host} over plain HTTP: passwords typed on other machines travel unencrypted.`);
  return app;
}
