import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { isLoopback } from '../node/loopback.ts';
import { parseHost } from '../server/settings.ts';
import { caOption, inboxHostOption, inboxPortOption, parsedOption, portOption, serverOption } from './options.ts';
import { untilStopped } from './until-stopped.ts';

interface ServeOptions {
  server?: string;
  port: number;
  host: string;
  ca?: string;
  inboxHost?: string;
  inboxPort?: number;
}

// The package's root is two folders up from both src/cli and dist/cli.
const webRoot = fileURLToPath(new URL('../../dist/web', import.meta.url));

async function serve(
  { port, host, ca, inboxHost, inboxPort, ...options }: ServeOptions,
  command: Command,
): Promise<void> {
  const server = options.server || undefined;
  if (!server && !isLoopback(host)) {
    command.error(`--host ${host} needs --server, or anyone on the network could relay through the proxy.`);
  }
  const stopped = untilStopped();
  const { startAppServer } = await import('../server/app-server.ts');
  const sandbox = server ? undefined : await (await import('../server/demo-sandbox.ts')).startDemoSandbox();
  try {
    const inbox = { host: inboxHost, port: inboxPort };
    const app = await startAppServer({ webRoot, host, port, server, ca, sandbox, inbox });
    console.log(`FileMaker Webhook Manager: ${app.url}`);
    console.log(sandbox ? `Sandbox: ${sandbox.url}` : `FileMaker Server: https://${server}`);
    if (!isLoopback(host)) {
      console.warn(`Listening on ${host} over plain HTTP: passwords typed on other machines travel unencrypted.`);
    }
    console.log('Press Ctrl-C to stop.');
    await stopped;
    await app.close();
  } finally {
    await sandbox?.close();
  }
}

export function addServeCommand(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('serve the app, with the sandbox when no server is given (the default command)')
    .addOption(serverOption('the one FileMaker Server to go to'))
    .addOption(portOption(5180))
    .addOption(parsedOption('--host <address>', 'the address to listen on', parseHost).default('127.0.0.1'))
    .addOption(caOption())
    .addOption(inboxHostOption())
    .addOption(inboxPortOption())
    // As the default command, this one is also handed a mistyped command's name.
    .allowExcessArguments()
    .hook('preAction', (command) => {
      const [word] = command.args;
      if (word !== undefined) command.error(`unknown command or argument '${word}'. See fm-webhooks --help.`);
    })
    .action(serve);
}
