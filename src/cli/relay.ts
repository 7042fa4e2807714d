import { Option, type Command } from 'commander';
import { hasKind } from '../filemaker/errors.ts';
import { parseNamedMirrors } from '../mirror/address.ts';
import type { Relay, RelayOptions } from '../relay/relay.ts';
import { parseHost, parsePort } from '../server/settings.ts';
import { parseHttpUrl } from '../watch/alerts/targets.ts';
import { timeText } from '../watch/messages.ts';
import { findDatabase } from '../webhooks/health/status.ts';
import { addAppOptions, checkAppOptions, serveApp } from './app-options.ts';
import { addConnectionOptions, clientFor, connectionOf, credentialsOf } from './connection.ts';
import { parseSeconds } from './health-options.ts';
import { parsedOption } from './options.ts';
import { print } from './terminal.ts';
import { untilStopped } from './until-stopped.ts';
import { addWatchOptions, ranTestAlert, startWatching } from './watch-options.ts';

interface RelayFlags {
  server?: unknown;
  ca?: string;
  store?: string;
  mirror?: Map<string, string>;
  doorbell: boolean;
  doorbellHost: string;
  doorbellPort?: number;
  doorbellUrl?: string;
  sweepEvery: number;
  keepDays: number;
  admins?: string[];
}

const DEFAULT_STORE = 'fm-webhooks-relay.db';

type Target = Pick<RelayOptions, 'database' | 'credentials' | 'connect'> & { host: string };

async function serverTarget(command: Command): Promise<Target> {
  const { client, host, database } = connectionOf(command);
  if (!database) return command.error('No database is given. Use --database or set FM_DATABASE.');
  let name = database;
  try {
    name = await findDatabase(client, database);
    await client.database(name).schema.tableNames();
  } catch (error) {
    // A relay that starts with its machine may well be up before FileMaker is.
    if (!hasKind(error, 'unreachable', 'timeout', 'odata-off', 'closed', 'schema-locked')) throw error;
  }
  const { ca } = command.opts<RelayFlags>();
  return { host, database: name, credentials: credentialsOf(command), connect: (login) => clientFor(host, login, ca) };
}

async function start(flags: RelayFlags, target: Target, store: string): Promise<Relay> {
  const { startRelay } = await import('../relay/relay.ts');
  const { sweepEvery, keepDays, admins, doorbellHost: host, doorbellPort: port, doorbellUrl: url } = flags;
  const log = (line: string): void => print([`${timeText(Date.now())} ${line}`]);
  return startRelay({
    ...target,
    store,
    mirrors: flags.mirror,
    sweepEvery,
    keepDays,
    admins,
    log,
    doorbell: flags.doorbell && { host, port, url },
  });
}

async function runRelay(flags: RelayFlags, command: Command): Promise<void> {
  if (await ranTestAlert(command)) return;
  if (flags.store === '' && command.getOptionValueSource('store') === 'cli')
    command.error('--store: The path is empty.');
  checkAppOptions(command);
  const stopped = untilStopped();
  const opened: { close(): Promise<void> }[] = [];
  try {
    const demo = flags.server ? undefined : await (await import('./relay-demo.ts')).startDemo();
    if (demo) opened.push(demo);
    const target = demo?.target ?? (await serverTarget(command));
    const relay = await start(
      { mirror: demo?.mirrors, ...flags },
      target,
      flags.store || (demo?.store ?? DEFAULT_STORE),
    );
    opened.push(relay);
    const app = await serveApp(
      command,
      { server: demo ? undefined : target.host, sandbox: demo?.sandbox, relay },
      demo?.addWebhook.bind(undefined, relay),
    );
    opened.push(app);
    print([relay.doorbellUrl ? `Doorbell: ${relay.doorbellUrl}` : 'No doorbell: sweeps alone find the changes.']);
    const { relaySource } = await import('../relay/alarms.ts');
    const connection = { client: target.connect(target.credentials), host: target.host, database: target.database };
    const watcher = await startWatching(command, connection, (health) => relaySource(relay, health));
    opened.push({ close: () => watcher.stop() });
    print(['Press Ctrl-C to stop.']);
    await stopped;
  } finally {
    for (const part of opened.reverse()) await part.close();
  }
}

function parseDays(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= 36_500) return Number(text);
  throw new Error('Give a number of days above 0, such as 30.');
}

function parseDoorbellUrl(text: string): string {
  const url = parseHttpUrl(text);
  if (url.search || url.hash || url.username) throw new Error('Give an address without a login or a query.');
  return url.origin + url.pathname;
}

const addNames = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').flatMap((name) => name.trim() || []),
];

function mirrorOption(): Option {
  let mirrors = new Map<string, string>();
  const description = 'a SQLite file or a postgres:// URL that webhooks may mirror to; repeatable';
  const add = (text: string): Map<string, string> => (mirrors = parseNamedMirrors(text, mirrors));
  return parsedOption('--mirror <name=path-or-url>', description, add).env('FM_RELAY_MIRRORS');
}

export function addRelayCommand(program: Command): void {
  const command = program
    .command('relay')
    .description('serve the app with relayed webhooks: history, retries, signatures and pause');
  addAppOptions(addConnectionOptions(command))
    .addOption(
      new Option('--store <path-or-url>', `a SQLite file, or a postgres:// URL (default: ${DEFAULT_STORE})`).env(
        'FM_RELAY_STORE',
      ),
    )
    .addOption(mirrorOption())
    .addOption(
      parsedOption('--doorbell-host <address>', 'the address to take rings on', parseHost).default('127.0.0.1'),
    )
    .addOption(parsedOption('--doorbell-port <n>', 'the port for rings (default: 5181, or a free one)', parsePort))
    .addOption(
      parsedOption('--doorbell-url <url>', 'the address that FileMaker should call, if another', parseDoorbellUrl),
    )
    .option('--no-doorbell', 'add no webhook to FileMaker, and find changes by sweeps alone')
    .addOption(parsedOption('--sweep-every <seconds>', 'the time between sweeps', parseSeconds).default(60))
    .addOption(parsedOption('--keep-days <n>', 'how long the history keeps what was delivered', parseDays).default(30))
    .addOption(
      new Option('--admins <accounts>', 'further accounts that may use the relay, with commas')
        .env('FM_RELAY_ADMINS')
        .argParser(addNames),
    );
  addWatchOptions(command).action(runRelay);
}
