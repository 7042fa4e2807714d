import type { Command } from 'commander';
import { addAppOptions, checkAppOptions, serveApp } from './app-options.ts';
import { caOption, serverOption } from './options.ts';
import { untilStopped } from './until-stopped.ts';

async function serve(options: { server?: string }, command: Command): Promise<void> {
  const server = options.server || undefined;
  checkAppOptions(command);
  const stopped = untilStopped();
  const sandbox = server ? undefined : await (await import('../server/demo-sandbox.ts')).startDemoSandbox();
  try {
    const app = await serveApp(command, { server, sandbox });
    console.log('Press Ctrl-C to stop.');
    await stopped;
    await app.close();
  } finally {
    await sandbox?.close();
  }
}

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve', { isDefault: true })
    .description('serve the app, with the sandbox when no server is given (the default command)')
    .addOption(serverOption('the one FileMaker Server to go to'))
    .addOption(caOption());
  addAppOptions(command)
    // As the default command, this one is also handed a mistyped command's name.
    .allowExcessArguments()
    .hook('preAction', () => {
      const [word] = command.args;
      if (word !== undefined) command.error(`unknown command or argument '${word}'. See fm-webhooks --help.`);
    })
    .action(serve);
}
