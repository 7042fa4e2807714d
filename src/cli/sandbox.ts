import { type Command, Option } from 'commander';
import { profiles } from '../sandbox/behaviour/profiles.ts';
import { explainListenError } from '../node/listen.ts';
import { portOption } from './options.ts';
import { untilStopped } from './until-stopped.ts';

interface SandboxOptions {
  port: number;
  data?: string;
  profile?: string;
  allowRemoteDelivery?: boolean;
}

async function runSandbox({ data: dataDir, ...options }: SandboxOptions): Promise<void> {
  const stopped = untilStopped();
  const { startSandbox } = await import('../sandbox/sandbox.ts');
  const sandbox = await startSandbox({ ...options, dataDir }).catch((error: unknown) => {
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
    .addOption(new Option('--profile <name>', 'the kind of server to play').choices(Object.keys(profiles)))
    .option('--allow-remote-delivery', 'deliver to receivers beyond this machine too')
    .addHelpText('after', ['', 'Profiles:', ...described].join('\n'))
    .action(runSandbox);
}
