import type { Command } from 'commander';
import { addConnectionOptions, connectionOf } from './connection.ts';
import { print } from './terminal.ts';
import { untilStopped } from './until-stopped.ts';
import { addWatchOptions, ranTestAlert, startWatching } from './watch-options.ts';

async function runWatch(_: unknown, command: Command): Promise<void> {
  if (await ranTestAlert(command)) return;
  const stopped = untilStopped();
  const watcher = await startWatching(command, connectionOf(command));
  await stopped;
  await watcher.stop();
  print(['Stopped.']);
}

export function addWatchCommand(program: Command): void {
  const command = program
    .command('watch')
    .description('keep checking webhooks, and alert when a problem begins or ends');
  addWatchOptions(addConnectionOptions(command)).action(runWatch);
}
