import type { Command } from 'commander';
import { profiles } from '../sandbox/behaviour/profiles.ts';
import { explainListenError } from '../node/listen.ts';
import { parsedOption, portOption } from './options.ts';
import { chooseProfile, type ChosenProfile } from './sandbox-profile.ts';
import { warn } from './terminal.ts';
import { untilStopped } from './until-stopped.ts';

interface SandboxOptions {
  port: number;
  data?: string;
  profile?: ChosenProfile;
  allowRemoteDelivery?: boolean;
}

async function runSandbox({ data: dataDir, profile, ...options }: SandboxOptions): Promise<void> {
  const stopped = untilStopped();
  const { startSandbox } = await import('../sandbox/sandbox.ts');
  const sandbox = await startSandbox({ ...options, ...profile?.options, dataDir }).catch((error: unknown) => {
    throw explainListenError(error, '127.0.0.1', options.port);
  });
  console.log(
    [
      `Sandbox: ${sandbox.url}`,
      ...sandbox.accounts.map(
        ({ database, account, password }) => `Database ${database}: account "${account}", password "${password}"`,
      ),
      `OttoFMS key: ${sandbox.ottoKey}`,
      `Claris ID token: ${sandbox.clarisToken}`,
      'Press Ctrl-C to stop.',
    ].join('\n'),
  );
  warn(profile?.notes ?? []);
  await stopped;
  await sandbox.close();
}

export function addSandboxCommand(program: Command): void {
  const described = Object.entries(profiles).map(([name, { description }]) => `  ${name.padEnd(10)}${description}`);
  program
    .command('sandbox')
    .description('run the stand-in FileMaker Server alone, for your own tests')
    .addOption(portOption(5443))
    .option('--data <dir>', 'keep webhooks and records in this folder across restarts')
    .addOption(
      parsedOption(
        '--profile <name>',
        'the kind of server to play, or the file of a report from "probe --live"',
        chooseProfile,
      ),
    )
    .option('--allow-remote-delivery', 'deliver to receivers beyond this machine too')
    .addHelpText('after', ['', 'Profiles:', ...described].join('\n'))
    .action(runSandbox);
}
